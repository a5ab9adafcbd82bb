import numpy as np
import pytest

from optimisation.arrangement.ants import lay_trail
from optimisation.arrangement.clustering import Clusters, adjacencies, cluster, may_merge
from optimisation.arrangement.stock import Stock
from optimisation.methods import CLUSTERINGS
from optimisation.stop import Stop
from tests.optimisation.arrangement.cases import apart, letters
from tests.optimisation.brute_force import problem_of

# Table 5.1: the SKUs 1 to 4, and what the orders A to F want.
TABLE_5_1 = Stock.of(problem_of("1234", "13", "1234", "1", "2", "2", "4"))


def thesis_clusters():
    clusters = Clusters(TABLE_5_1)
    one, two, three, four = (letters(TABLE_5_1.layout(TABLE_5_1.listed)).index(s) for s in "1234")
    clusters.merge(one, two)
    clusters.merge(three, four)
    return clusters, one, three


def clustered(stock, measure, count, largest=10):
    return [letters(stock.layout(c)) for c in cluster(stock, measure, count, largest, Stop())]


@pytest.mark.parametrize(
    ("measure", "there", "back"),
    [
        ("ma", 1, 1),  # order B alone wants all four
        ("ad", 2 / 5, 2 / 3),
        ("sad", 5 / 15, 5 / 6),  # Table 5.2
        ("sa", (5 / 3) / (5 + 3), (5 / 2) / (5 + 3)),
    ],
)
def test_the_measures_give_the_figures_of_tables_5_1_and_5_2(measure, there, back):
    clusters, first, second = thesis_clusters()
    alike = getattr(clusters, measure)
    assert (alike(first, second), alike(second, first)) == pytest.approx((there, back))


def test_the_shares_of_single_skus_are_those_of_table_5_2():
    one, two, three, four = map(TABLE_5_1.problem.demand.skus.index, "1234")
    shares = adjacencies(TABLE_5_1) / TABLE_5_1.density[:, None]
    assert shares[np.ix_([one, two], [three, four])].tolist() == [[2 / 3, 1 / 3], [1 / 3, 1 / 3]]
    assert shares[np.ix_([three, four], [one, two])].tolist() == [[2 / 2, 1 / 2], [1 / 2, 1 / 2]]


@pytest.mark.parametrize("measure", CLUSTERINGS)
def test_skus_that_are_ordered_together_are_clustered(measure):
    stock = Stock.of(problem_of("abcdef", "ace", "bdf", "ac", "df"))
    assert sorted(map(sorted, clustered(stock, measure, 2))) == [list("ace"), list("bdf")]


def test_no_cluster_outgrows_its_limit_or_holds_a_sku_twice():
    found = clustered(Stock.of(problem_of("aabbcde", "abcde", "ab")), "sad", 1, largest=3)
    assert sorted("".join(found)) == list("aabbcde")
    assert all(len(set(skus)) == len(skus) <= 3 for skus in found)


def test_look_alikes_may_make_up_half_a_cluster_and_stand_apart_in_it():
    stock = Stock.of(problem_of("abcd", "abcd", "ac", "bd", rules=(apart("ab"),)))
    assert not may_merge(stock, [0], [1])
    assert not may_merge(stock, [0, 2], [1])
    assert may_merge(stock, [0, 2], [1, 3])
    (whole,) = clustered(stock, "sad", 1)
    assert abs(whole.index("a") - whole.index("b")) > 1


def test_an_ant_chooses_in_proportion_to_attraction():
    rng, attraction = np.random.default_rng(0), np.log([[1, 3, 1]] * 3)
    trails = [lay_trail(attraction, np.zeros((3, 3), dtype=int), rng) for _ in range(3000)]
    assert np.mean([t[1] == 1 for t in trails if t[0] == 0]) == pytest.approx(3 / 4, abs=0.04)


def test_an_ant_passes_over_a_look_alike_however_attractive():
    rng, attraction = np.random.default_rng(0), np.log([[1, 1000, 1, 1]] * 4)
    min_separation = np.zeros((4, 4), dtype=int)
    min_separation[0, 1] = min_separation[1, 0] = 3
    trails = [lay_trail(attraction, min_separation, rng) for _ in range(100)]
    assert {trail[3] for trail in trails if trail[0] == 0} == {1}
