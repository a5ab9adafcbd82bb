"""Admin forms, sent back as a browser would send them."""

from html.parser import HTMLParser

from django.urls import reverse


class OpenForm(HTMLParser):
    """A row's change form, with the values that it showed when it was opened."""

    def __init__(self, client, row):
        super().__init__()
        self.client, self.values, self.inside = client, {}, None
        self.url = admin_url(row, "change")
        self.feed(client.get(self.url).text)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag in ("select", "textarea"):
            self.inside = tag, attrs.get("name")
        elif tag == "option" and "selected" in attrs:
            self.values[self.inside[1]] = [attrs["value"]]
        elif tag == "input" and "name" in attrs and attrs["type"] != "submit":
            box = attrs["type"] == "checkbox"
            if not box or "checked" in attrs:
                value = attrs.get("value", "on" if box else "").replace("\n", "\r\n")
                self.values.setdefault(attrs["name"], []).append(value)

    def handle_data(self, data):
        if self.inside and self.inside[0] == "textarea":
            self.values[self.inside[1]] = [data.removeprefix("\n").replace("\n", "\r\n")]

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self.inside = None

    def save(self, status=302, **typed):
        """An empty list unticks a box."""
        response = self.client.post(self.url, {**self.values, **typed})
        assert response.status_code == status, response.text
        return response


def admin_url(row, action):
    return reverse(f"admin:{row._meta.app_label}_{row._meta.model_name}_{action}", args=[row.pk])
