from functools import partial
from typing import Any

from django.core.paginator import Paginator
from rest_framework.pagination import PageNumberPagination
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.utils.urls import replace_query_param

from lines.api.filters import PAGING
from lines.limits import MAX_PAGE_SIZE
from optimisation import InputError

CURSOR = "cursor"
LONGEST_CURSOR = 18  # digits, which any database's integers hold


class Pages(Paginator):
    def __init__(self, *args: Any, count: int | None) -> None:
        super().__init__(*args)
        if count is not None:
            self.count = count


class Pagination(PageNumberPagination):
    """Numbered pages; or, given `cursor`, the rows after one, which changes cannot shift.

    A cursor is the last row's key: its id, unless the view names another `cursor_key`.
    """

    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = MAX_PAGE_SIZE
    django_paginator_class: Any = Pages
    _links: dict[str, Any] | None = None

    def paginate_queryset(self, queryset: Any, request: Request, view: Any = None) -> Any:
        asked = {name: text for name, text in request.query_params.items() if name not in PAGING}
        known = view.known_count(asked)
        if (cursor := request.query_params.get(CURSOR)) is None:
            self.django_paginator_class = partial(Pages, count=known)
            return super().paginate_queryset(queryset, request, view)
        well_formed = not cursor or (cursor.isdecimal() and len(cursor) <= LONGEST_CURSOR)
        if not well_formed or self.page_query_param in request.query_params:
            raise InputError(
                "cursor: Leave it empty for the first rows, and follow `next` from there. "
                "It does not go with `page`.",
                field=CURSOR,
            )
        key, size = getattr(view, "cursor_key", "pk"), self.get_page_size(request) or 1
        after = int(cursor or 0)
        if isinstance(queryset, list):
            rows, count = [row for row in queryset if row[key] > after], len(queryset)
        else:
            rows, count = _after(queryset, key, after), queryset.count() if known is None else known
        page, following = list(rows[: size + 1]), None
        if len(page) > size:
            last = page[size - 1]
            value = last[key] if isinstance(last, dict) else getattr(last, key)
            following = replace_query_param(request.build_absolute_uri(), CURSOR, value)
        self._links = {"count": count, "next": following, "previous": None}
        return page[:size]

    def get_paginated_response(self, data: Any) -> Response:
        if self._links is None:
            return super().get_paginated_response(data)
        return Response({**self._links, "results": data})

    def get_schema_operation_parameters(self, view: Any) -> list[dict[str, Any]]:
        cursor = {
            "name": CURSOR,
            "required": False,
            "in": "query",
            "description": "Send it empty, and follow `next`: no row is skipped or repeated, "
            "however the list changes meanwhile.",
            "schema": {"type": "string"},
        }
        return [*super().get_schema_operation_parameters(view), cursor]


def _after(rows: Any, key: str, after: int) -> Any:
    newest_first = "-pk" in (rows.query.order_by or rows.model._meta.ordering)
    rows = rows.order_by(f"-{key}" if newest_first else key)
    return rows.filter(**{f"{key}__{'lt' if newest_first else 'gt'}": after}) if after else rows
