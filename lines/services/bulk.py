from collections.abc import Iterable, Sequence
from itertools import chain, islice

from django.db import connection
from django.db.models import Model

SQLITE_VALUES = 999  # in one statement: the most that every version takes


def insert_rows(model: type[Model], columns: Sequence[str], rows: Iterable[Sequence]) -> None:
    """Insert plain values, many times faster than `bulk_create` with its object for each row.

    That matters most on SQLite, where pickers wait for as long as any write lasts.
    """
    quote = connection.ops.quote_name
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            with connection.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for row in rows:
                    copy.write_row(row)
            return
        # Not `executemany`, which gives up the GIL for each row, and must queue to get it back.
        rows, one_row = iter(rows), f"({', '.join(['%s'] * len(columns))})"
        while batch := list(islice(rows, SQLITE_VALUES // len(columns))):
            values = ", ".join([one_row] * len(batch))
            cursor.execute(f"INSERT INTO {target} VALUES {values}", list(chain(*batch)))
