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


def update_rows(model: type[Model], columns: Sequence[str], rows: Sequence[Sequence]) -> None:
    """Set whole-number columns row by row. Each row is their values, and then its key.

    `bulk_update` would take a second to build its expressions for a thousand rows.
    """
    quote = connection.ops.quote_name
    table, width = quote(model._meta.db_table), len(columns) + 1
    # Both databases name the columns of VALUES column1, column2 and so on.
    changes = ", ".join(f"{quote(name)} = new.column{n}" for n, name in enumerate(columns, start=1))
    one_row, step = f"({', '.join(['%s'] * width)})", SQLITE_VALUES // width
    with connection.cursor() as cursor:
        for start in range(0, len(rows), step):
            batch = rows[start : start + step]
            cursor.execute(
                f"UPDATE {table} SET {changes} FROM (VALUES {', '.join([one_row] * len(batch))}) "
                f"AS new WHERE {table}.id = new.column{width}",
                list(chain(*batch)),
            )
