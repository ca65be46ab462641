"""`tune` finds known answers, judges them on fresh draws, and says what to mind."""

import numpy as np
import pytest
from scipy.stats import poisson

import chainsim
from benchmarks import tuning as known
from chainsim.analysis.tuning.search import Search
from tests.making import ROOT, level, mean, one_firm

LEVEL, CASH = "firms.acme.policy.level", "firms.acme.cash"
POISSON = {"demand": {"kind": "poisson", "mean": 10}}


def newsvendor(**firm):
    costs = {"holding_cost": 1, "backorder_cost": 3}
    return one_firm(costs | firm, sells={"invoice_on": "order"}, customer=POISSON, periods=4)


def notes(found):
    return " ".join(found.notes)


def test_the_exact_costs_are_the_published_ones():
    best = [(6, 40), (12, 6), (17, 5), (21, 5), (26, 5), (8, 13, 18, 22)]
    for problem, values in zip(known.problems(), best, strict=True):
        assert problem.cost(*values) == pytest.approx(problem.published, abs=5e-4), problem.name


def test_it_finds_a_capped_base_stock_policy_from_wide_ranges():
    problem, state = known.lost_sales(1, 4.065), np.random.get_state()[1].copy()
    short = problem.scenario.replace({"periods": 16, "warm_up": 8})
    found = chainsim.tune(short, problem.vary, 400, measure="total_cost")
    assert problem.cost(*found.values.values()) < 1.01 * 4.065
    assert found.after.mean / 8 == pytest.approx(4.065, rel=0.02)
    assert np.array_equal(np.random.get_state()[1], state)


def test_the_gain_is_that_of_simulate_on_other_draws_than_the_search():
    scenario, calls = newsvendor(), []
    found = chainsim.tune(scenario, {LEVEL: (5, 20)}, 200, progress=lambda *x: calls.append(x))
    assert found.values == {LEVEL: poisson.ppf(0.75, 10)}
    assert type(found.values[LEVEL]) is int
    assert (found.seed, found.fresh_replications) == (scenario.seed, 2000)
    assert found.search_seed != found.seed
    before, after = (chainsim.simulate(x, 2000) for x in (scenario, found.scenario))
    assert found.after == pytest.approx(after.firms["acme"]["final_working_capital"])
    gain = mean(after, "final_working_capital") - mean(before, "final_working_capital")
    assert found.gain.low < found.gain.mean == pytest.approx(gain)
    assert calls[-1] == pytest.approx((16 * 200 + 2 * 2000,) * 2)
    assert found.notes == ()


def test_every_trial_sees_the_same_draws_and_none_of_the_fresh_ones():
    seen = []

    class Spy(chainsim.Policy):
        takes_arrays = True

        def __init__(self, units=0):
            self.units = units

        def order(self, view):
            seen.extend([tuple(view.demand[:50])] if view.period == 2 else [])
            return self.units

    chainsim.tune(newsvendor(policy="Spy"), {"firms.acme.policy.units": (8, 10)}, 50)
    assert seen == [seen[0]] * 3 + [seen[-1]] * 2
    assert seen[0] != seen[-1]


def test_the_least_cash_that_meets_a_requirement():
    """The second run pays for the first period's demand, out of the cash that is left."""
    scenario = one_firm(sells={"terms": 5}, customer=POISSON, periods=2)
    found = chainsim.tune(
        scenario, {CASH: (20, 32)}, measure=CASH, require="default_probability<7%"
    )
    assert found.values == {CASH: 10 + poisson.ppf(0.93, 10)}
    (check,) = found.requirements
    assert check.is_met
    assert check.after.low < poisson.sf(15, 10) < check.after.high
    found = chainsim.tune(scenario, {CASH: (10, 14)}, 50, require="acme.default_probability<7%")
    assert (found.is_feasible, found.values) == (False, {CASH: 14})
    for words in ("No values were found", "high edge of the range, and a wider", "like a gain"):
        assert words in notes(found)


@pytest.mark.parametrize(
    ("key", "ends", "best", "is_whole"),
    [
        (LEVEL, (0.5, 30.0), pytest.approx(10, abs=0.002), False),
        (LEVEL, "0:30", 10, True),
        ("links.mill:acme.price", (1, 3), 1.0, False),
        ("links.mill:acme.terms", (0.5, 3.5), 3, True),
        ("links.mill:acme.terms", "net 0:net 2", "net 2", True),
        ("firms.acme.interest_rate", "1%/year:5%/year", "5%/year", False),
    ],
)
def test_whole_numbers_stay_whole_and_units_are_kept(key, ends, best, is_whole):
    firm = {"holding_cost": 1, "backorder_cost": 1, "interest_rate": 0.01}
    found = chainsim.tune(one_firm(firm, period="1 day", periods=3), {key: ends}, 1)
    assert (found.values[key], found.keys[0].is_whole) == (best, is_whole)
    assert "no draws are fresh" in notes(found)


def test_a_star_is_one_value_or_one_for_each():
    """With steady demand and no lead time, only the firm that faces customers needs stock."""
    steady = {"demand": {"kind": "constant", "mean": 3}}
    scenario = chainsim.line(2, periods=2, customer=steady, firm={"policy": level(1)})
    vary = {"firms.*.policy.level": (0, 4)}
    shared = chainsim.tune(scenario, vary, 1, measure="total_cost")
    assert list(shared.values) == list(vary)
    assert "all take one value" in notes(shared)
    own = chainsim.tune(scenario, vary, 1, measure="total_cost", each=True)
    assert own.values == {"firms.f1.policy.level": 0, "firms.f2.policy.level": 3}
    alone = chainsim.tune(scenario, {"links.f1:f2.price": (1, 2)}, 1, firm="f1", trials=9)
    assert alone.values["links.f1:f2.price"] > 1.5
    assert "had not settled" in notes(alone)


def test_a_key_that_makes_no_difference_stays_put():
    found = chainsim.tune(one_firm({"capacity": 77}), {"firms.acme.capacity": (0, 1000)}, 1)
    assert found.values == {"firms.acme.capacity": 77}
    assert "makes no difference" in notes(found)


def test_the_search_leaves_a_plateau_for_a_narrow_dip():
    def score(points):
        return [(0, abs(x - 70) + (abs(y - 8) - 5 if y < 13 else 0)) for x, y in points]

    assert Search([500, 100_000], (0, 50_000), score, 450, seed=1).run() == (70, 8)


def test_gains_that_a_business_would_not_accept_are_named():
    frail = one_firm({"fails_after": 1, "holding_cost": 1, "policy": level(50)})
    found = chainsim.tune(frail, {CASH: (0, 1000)}, 1, measure="total_cost")
    assert "chance of a bankruptcy is 100%, and was 0%" in notes(found)
    chain = chainsim.line(2, periods=2, firm={"cash": 500, "policy": level(20)})
    found = chainsim.tune(chain, {"firms.f2.policy.level": (95, 99)}, 20)
    assert "sold to each other and still hold" in notes(found)
    found = chainsim.tune(newsvendor(), {LEVEL: (0, 2)}, 20)
    assert "the scenario as given does better" in notes(found)


def test_the_command_writes_the_scenario_from_the_same_opening_books(cli, tmp_path):
    file, out = ROOT / "scenarios" / "firm.toml", tmp_path / "tuned.toml"
    flags = "--vary", "links.mill:acme.terms=1:3", "--replications", 20, "--out", out
    ran = cli("tune", file, *flags, "--json")
    bought = chainsim.load(out).links[0]
    assert (bought.terms, [x.due for x in bought.open_invoices]) == (3, [1, 2])
    again = cli("run", out, "--replications", 200, "--json").json["firms"]["acme"]
    assert again["final_working_capital"] == pytest.approx(ran.json["after"])
    ran = cli("tune", out, *flags)
    assert (ran.code, "write to another name" in ran.err) == (2, True)
    ran = cli("tune", file, *flags, "--require", "fill_rate>99.9%")
    assert "do not meet the requirements" in ran.out


@pytest.mark.parametrize(
    ("vary", "keywords", "cause"),
    [
        ({}, {}, "at least one key"),
        ({"firms.acme.csah": (0, 500)}, {}, "did you mean 'cash'"),
        ({"firms.acne.cash": (0, 5)}, {}, "did you mean 'acme'"),
        ({CASH: (5, 5)}, {}, "below the high end"),
        ({CASH: (0, np.inf)}, {}, "finite"),
        ({CASH: "0:1e999"}, {}, "finite"),
        ({CASH: (0, 1, 2)}, {}, "a low and a high end"),
        ({CASH: "low:high"}, {}, "should be a number"),
        ({CASH: "0:5 days"}, {}, "same unit"),
        ({CASH: (0, 5), "firms.*.cash": (0, 5)}, {}, "the same key"),
        ({"seed": (0, 5)}, {}, "every trial must share"),
        ({CASH: (0, 5)}, {"measure": CASH}, "what to `require`"),
        ({CASH: (0, 5)}, {"measure": "cost"}, "unknown measure"),
        ({CASH: (0, 5)}, {"require": "default_probability<5"}, "from 0 to 1"),
        ({CASH: (0, 5)}, {"require": "safe"}, "write it like"),
        ({CASH: (0, 5)}, {"require": "acne.fill_rate>0.5"}, "did you mean 'acme'"),
        ({CASH: (0, 5)}, {"trials": 10**9}, "trials"),
    ],
)
def test_bad_input_is_named(vary, keywords, cause):
    with pytest.raises(chainsim.InputError, match=cause):
        chainsim.tune(one_firm(), vary, 1, **keywords)
