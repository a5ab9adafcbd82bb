"""Run a file command as the shell would. The database is off limits to these tests."""

import io
import json
from typing import NamedTuple

import pytest
from django.core.management import CommandError, call_command


class Printed(NamedTuple):
    out: str
    err: str

    @property
    def data(self):
        return json.loads(self.out)

    def row(self, label):
        """The figures in the table's row of this label."""
        line = next(line for line in self.out.splitlines() if line.startswith(label))
        return line.removeprefix(label).split()


def run(*arguments):
    out, err = io.StringIO(), io.StringIO()
    call_command(*map(str, arguments), stdout=out, stderr=err)
    return Printed(out.getvalue(), err.getvalue())


def refusal(*arguments):
    with pytest.raises(CommandError) as caught:
        run(*arguments)
    return str(caught.value)


def write(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def backwards_wave(folder):
    """Four one-pick orders listed against the walk: 4 + 3 + 3 + 3 steps, where 4 would do."""
    orders = write(folder, "orders.csv", "order,sku,qty\nB4,D,1\nB3,C,2\nB2,B,3\nB1,A,4\n")
    layout = write(folder, "layout.csv", "position,sku\n1,A\n2,B\n3,C\n4,D\n")
    return orders, "--layout", layout
