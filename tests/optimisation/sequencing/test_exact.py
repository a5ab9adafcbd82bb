import pytest

from optimisation import InputError
from optimisation.sequencing import exact
from optimisation.stop import Stop
from tests.optimisation.sequencing.waves import cycles_of, generated, solved, walk_of


def test_it_finds_and_proves_the_shortest_walk(relaxed):
    for workload, shortest in solved(relaxed):
        tour = exact.solve(workload, 0, Stop())
        assert walk_of(workload, tour).distance == shortest
        assert tour.lower_bound == cycles_of(workload, shortest)


def test_working_in_stretches_changes_nothing(monkeypatch):
    monkeypatch.setattr(exact, "SUBSETS_PER_STRETCH", 5)
    for workload, shortest in solved(False):
        assert walk_of(workload, exact.solve(workload, 0, Stop())).distance == shortest


def test_a_wave_too_large_is_refused_with_a_cure():
    with pytest.raises(
        InputError, match=r"at most 22 orders.* has 23\. Use the method auto"
    ) as bad:
        exact.solve(generated(23), 0, Stop())
    assert bad.value.field == "sequence"
