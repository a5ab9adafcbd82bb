from collections.abc import Iterable, Sequence
from itertools import chain, islice

from django.db import connection
from django.db.models import Model

MOST_VALUES = 15_000  # in one statement, where the database sets no limit


def insert_rows(model: type[Model], columns: Sequence[str], rows: Iterable[Sequence]) -> None:
    """Insert plain values, many times faster than `bulk_create` with its object for each row.

    That matters on SQLite, where pickers wait for as long as any write lasts.
    """
    quote = connection.ops.quote_name
    head = f"INSERT INTO {quote(model._meta.db_table)} ({', '.join(map(quote, columns))}) VALUES "
    one_row = f"({', '.join(['%s'] * len(columns))})"
    at_once = (connection.features.max_query_params or MOST_VALUES) // len(columns)
    rows = iter(rows)
    with connection.cursor() as cursor:
        while batch := list(islice(rows, at_once)):
            cursor.execute(head + ", ".join([one_row] * len(batch)), list(chain(*batch)))
