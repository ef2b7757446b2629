import numpy as np
from pytest import approx
from scipy.stats import ttest_rel

from cams_eval.statistics import Bootstrap, holm


def means(values):
    return [(value, 1) for value in values]


def test_rates_are_pooled_over_topics():
    assert Bootstrap(2).estimate([(1, 1), (0, 9)]).value == approx(0.1)
    assert Bootstrap(2).estimate([(0, 0), (0, 0)]) is None


def test_the_interval_is_the_usual_one_and_depends_only_on_the_seed():
    values = np.random.default_rng(1).normal(size=400)
    estimate = Bootstrap(400).estimate(means(values))
    assert estimate.high - estimate.low == approx(2 * 1.96 * values.std() / 20, rel=0.1)
    assert estimate == Bootstrap(400).estimate(means(values))
    assert estimate != Bootstrap(400, seed=1).estimate(means(values))


def test_pairing_finds_a_gap_that_the_separate_intervals_hide():
    rng, bootstrap = np.random.default_rng(2), Bootstrap(30)
    weak = rng.normal(size=30)
    strong = weak + rng.normal(0.03, 0.05, size=30)
    gap, p = bootstrap.difference(means(strong), means(weak))
    assert bootstrap.estimate(means(strong)).low < bootstrap.estimate(means(weak)).high
    assert gap.low > 0
    assert p == approx(ttest_rel(strong, weak).pvalue, rel=0.5)


def test_equal_systems_are_told_apart_about_once_in_twenty():
    rng, bootstrap = np.random.default_rng(3), Bootstrap(12)
    tests = [bootstrap.difference(*map(means, rng.normal(size=(2, 12)))) for _ in range(400)]
    assert np.mean([p < 0.05 for _, p in tests]) == approx(0.05, abs=0.025)


def test_one_topic_proves_nothing():
    assert Bootstrap(1).difference([(1, 1)], [(0, 1)])[1] == 1


def test_holm_steps_down_and_never_falls():
    assert holm([0.01, 0.04, 0.03, 0.005]) == approx([0.03, 0.06, 0.06, 0.02])
