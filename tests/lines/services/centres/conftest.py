import pytest

from lines.models import Webhook


@pytest.fixture
def site_admin(client, people):
    client.force_login(people["superuser"])
    return client


@pytest.fixture
def webhook(centre):
    return Webhook.objects.create(centre=centre, url="http://127.0.0.1:9/never-sent")
