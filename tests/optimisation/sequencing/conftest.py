import pytest

from optimisation.sequencing import highs
from optimisation.sequencing.program import Solver


@pytest.fixture(params=[False, True], ids=["strict", "relaxed"])
def relaxed(request):
    return request.param


@pytest.fixture
def programs(monkeypatch):
    """The programs solved. They are solved in this process, to spare starting hundreds."""
    seen = []

    def solve(_, program):
        seen.append(program)
        return highs.solve(program, lambda _: None)

    monkeypatch.setattr(Solver, "__enter__", lambda self: self)
    monkeypatch.setattr(Solver, "__exit__", lambda *_: None)
    monkeypatch.setattr(Solver, "solve", solve)
    return seen
