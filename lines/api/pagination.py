from rest_framework.pagination import PageNumberPagination

from lines.limits import MAX_PAGE_SIZE


class Pagination(PageNumberPagination):
    page_size = 100
    page_size_query_param = "page_size"
    max_page_size = MAX_PAGE_SIZE
