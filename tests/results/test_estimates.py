import numpy as np
import pytest
from pytest import approx
from scipy import stats

import chainsim
from chainsim.core.numerals import number, percent
from chainsim.results.estimates import chance_of, mean_of


def test_a_mean_has_students_interval():
    values = np.array([1.0, 4, 2, 8, 5])
    assert mean_of(values)[1:] == approx(stats.ttest_1samp(values, 0).confidence_interval())


@pytest.mark.parametrize("hits", [0, 1, 20, 49, 50])
def test_a_chance_has_the_exact_binomial_interval(hits):
    assert chance_of(np.arange(50) < hits)[1:] == approx(stats.binomtest(hits, 50).proportion_ci())


def test_one_replication_has_no_interval():
    estimates = chainsim.simulate(chainsim.line(1)).summary()["firms"]["f1"].values()
    assert {(x["low"], x["high"]) for x in estimates} == {(None, None)}


@pytest.mark.parametrize(
    ("precision", "reach"), [(0.01, lambda x: 0.01), ("0.5%", lambda x: 0.005 * abs(x))]
)
def test_precision_adds_replications_until_the_interval_is_narrow(precision, reach):
    scenario = chainsim.line(1, periods=20)
    result = chainsim.simulate(scenario, precision=precision)
    cost = result.firms["f1"]["total_cost"]
    assert reach(cost.mean) / 2 < cost.half_width <= reach(cost.mean)
    assert (
        result.firms["f1"]["total_cost"]
        == chainsim.simulate(scenario, result.replications).firms["f1"]["total_cost"]
    )


def test_precision_stops_at_its_cap_and_says_so():
    result = chainsim.simulate(chainsim.line(1, periods=5), precision=1e-9, max_replications=500)
    assert result.replications == 500
    assert "not reached" in " ".join(result.notes)


def test_wording_keeps_small_chances_and_large_amounts():
    assert [percent(x) for x in (0, 0.0002, 0.25, 0.9998, 1)] == [
        "0%",
        "0.020%",
        "25.0%",
        "99.980%",
        "100%",
    ]
    assert [number(x) for x in (1234567.8, 0.012344, -1e-12)] == ["1,234,568", "0.01234", "0"]
