"""Queries whose SQL is built once, for the calls that pickers make all day.

Building a query takes the ORM some ten times as long as the database takes to run it.
"""

import inspect
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any, Generic, TypeVar

from django.db import connection
from django.db.models import Field, Model, QuerySet
from django.db.models.query import get_related_populators

Row = TypeVar("Row")


class Prepared(Generic[Row]):
    """Decorates a function that gives a queryset. Calling it gives that queryset's rows.

    The function's arguments are annotated `int` or `str`, and may be used only as values to
    compare with. It is run once, with stand-ins. The queryset gives models or `values_list` rows.
    """

    def __init__(self, build: Callable[..., QuerySet[Any, Row]]) -> None:
        self._build = build
        self._compiled: _Compiled | None = None

    def __call__(self, *values: int | str) -> list[Row]:
        self._compiled = self._compiled or _Compiled(self._build)
        return self._compiled.run(values)

    def first(self, *values: int | str) -> Row | None:
        return next(iter(self(*values)), None)


class _Compiled:
    def __init__(self, build: Callable[..., QuerySet[Any, Any]]) -> None:
        kinds = [one.annotation for one in inspect.signature(build).parameters.values()]
        self._stand_ins = [kind(1_987_654_321 + n) for n, kind in enumerate(kinds)]
        query = build(*self._stand_ins).query
        compiler: Any = query.get_compiler(connection.alias)
        self._sql, self._parameters = compiler.as_sql()
        columns = [column for column, *_ in compiler.select]
        self._converters = compiler.get_converters(columns)
        self._model = None if query.values_select else query.model
        if self._model:
            self._own = compiler.klass_info["select_fields"]
            self._names = [columns[index].target.attname for index in self._own]
            self._related = get_related_populators(  # type: ignore[call-arg]  # stubs of Django 6
                compiler.klass_info, compiler.select, connection.alias
            )

    def run(self, values: Sequence[int | str]) -> list[Any]:
        given = dict(zip(self._stand_ins, values, strict=True))
        with connection.cursor() as cursor:
            cursor.execute(self._sql, [given.get(value, value) for value in self._parameters])
            return [self._row(list(row)) for row in cursor.fetchall()]

    def _row(self, row: list[Any]) -> Any:
        for index, (converters, column) in self._converters.items():
            for convert in converters:
                row[index] = convert(row[index], column, connection)
        if self._model is None:
            return tuple(row)
        found = self._model.from_db(connection.alias, self._names, [row[i] for i in self._own])
        for related in self._related:
            related.populate(row, found)
        return found


def update(row: Model, *names: str) -> None:
    """As `row.save(update_fields=names)`."""
    sql, fields = _update(type(row), names)
    _execute(sql, row, fields)


def insert(row: Model) -> None:
    """Store a new row, without learning its key."""
    sql, fields = _insert(type(row))
    _execute(sql, row, fields)


@cache
def _update(model: type[Model], names: tuple[str, ...]) -> tuple[str, list[Field]]:
    fields = [field for field in model._meta.concrete_fields if field.name in names]
    if len(fields) != len(names):
        raise ValueError(f"{model.__name__} lacks one of {names}.")
    changes = ", ".join(f"{_quoted(field.column)} = %s" for field in fields)
    return f"UPDATE {_quoted(model._meta.db_table)} SET {changes} WHERE id = %s", [
        *fields,
        model._meta.pk,
    ]


@cache
def _insert(model: type[Model]) -> tuple[str, list[Field]]:
    fields = [field for field in model._meta.concrete_fields if not field.primary_key]
    columns, values = (
        ", ".join(_quoted(field.column) for field in fields),
        ", ".join("%s" for _ in fields),
    )
    return f"INSERT INTO {_quoted(model._meta.db_table)} ({columns}) VALUES ({values})", fields


def _execute(sql: str, row: Model, fields: Sequence[Field]) -> None:
    with connection.cursor() as cursor:
        cursor.execute(
            sql, [f.get_db_prep_save(getattr(row, f.attname), connection) for f in fields]
        )


def _quoted(name: str | None) -> str:
    return connection.ops.quote_name(str(name))
