import numpy as np

from benchmarks.methods import bonferroni_groups


def test_methods_share_a_letter_unless_their_means_differ_significantly():
    # Pooled variance 4/3 on 9 degrees of freedom, and t(0.05 / 6) = 2.93 for three pairs:
    # means must differ by 2.93 * sqrt(2 * 4/3 / 4) = 2.39.
    noise = np.array([[-1.0], [1], [-1], [1]])
    assert bonferroni_groups(noise + np.array([0, 2.3, 4.6])) == ["A", "AB", "B"]
    assert bonferroni_groups(noise + np.array([5, 2.5, 0])) == ["C", "B", "A"]
