"""The dynamic programs and the bounds: Propositions 2, 4, 5 and 9, (33), (34) and C_L."""

from functools import cache

import numpy as np
import pytest
from scipy import stats

from chainsim import InputError
from chainsim.analysis import paper
from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.results.estimates import mean_of
from chainsim.results.records import Close

STEP = 0.125
STOCKS, CAPITALS = np.arange(-10, 25, STEP), np.arange(-20, 45, 0.25)
RISING = {"kind": "normal", "mean": [10, 11, 13], "sd": 2}
FALLING = {"kind": "normal", "mean": [16, 1, 1], "sd": [4, 1, 1]}


def solved(scenario, **keywords):
    firm = paper.SingleFirm.of(scenario)
    return firm, paper.solve_simplified(firm, STOCKS, CAPITALS, **keywords)


@pytest.mark.parametrize(("m", "n"), [(1, 1), (0, 2), (2, 1)])
def test_the_programs_agree_with_plain_recursion(scenario_with, m, n):
    """Whole numbers throughout, so that the grid holds every state that can be reached."""
    means, h, b, e, r, p = [1.5, 0.5, 1.0], 0.03, 0.09, 0.05, 0.01, 2
    chances = [stats.poisson(mean).pmf(np.arange(14)) for mean in means]

    @cache
    def value(t, x, w):
        if t == 3:
            return 0.0
        costs = []
        for y in range(x, max(x, 5) + 1):
            cost = 0.0
            for d, chance in enumerate(chances[t]):
                u = y - w - (p * d if m > n else 0)
                receipt = 3 if m < n else p * d  # a steady invoice is 2 x 1.5
                now = max(h * (y - d), b * (d - y)) + max(e * u, r * u)
                cost += chance * (now + value(t + 1, y - d, w + receipt - d))
            costs.append(cost)
        return min(costs)

    firm = paper.SingleFirm.of(scenario_with(m, n, 3, p=p, kind="poisson", mean=means))
    awaited = p * means[0] if m > n else 0
    stocks, capitals = np.arange(-30.0, 10), np.arange(-30.0, 40)
    values = paper.solve_simplified(firm, stocks, capitals).values
    for x, w in [(0, 0), (-1, 2), (3, 1), (1, -2), (0, 6)]:
        assert values[0, x + 30, int(w + awaited) + 30] == pytest.approx(value(0, x, w), abs=2e-5)


@pytest.mark.parametrize("demand", [RISING, FALLING])
@pytest.mark.parametrize(("m", "n"), [(1, 1), (1, 3), (3, 1)])
def test_propositions_2_and_5_convex_values_and_order_up_to_levels(scenario_with, m, n, demand):
    _, surfaces = solved(scenario_with(m, n, 3, **demand))
    values = surfaces.values
    for down, across in [(8, 0), (0, 4), (8, 4), (8, -4), (16, 4), (8, 8)]:
        before, after = (np.roll(values, (k * down, k * across), (1, 2)) for k in (1, -1))
        assert (before + after - 2 * values)[:, 16:-16, 8:-8].min() > -1e-4
    target = surfaces.levels[:, :1]
    assert np.array_equal(surfaces.levels, np.maximum(STOCKS[:, None], target))


def check_myopic_is_optimal(firm, surfaces, pieces):
    levels = np.array([paper.thresholds(firm, t, pieces) for t in (1, 2, 3)])[:, [0, 1, 4]]
    assert (np.diff(levels, axis=0) >= 0).all()
    assert (np.diff(levels, axis=1) >= 0).all()
    for period in (1, 2, 3):
        myopic = paper.myopic_level(firm, period, CAPITALS, pieces)
        assert surfaces.levels[period - 1, 0] == pytest.approx(myopic, abs=STEP)
        values, in_band = surfaces.values[period - 1], STOCKS[:, None] <= myopic - STEP
        assert np.abs(values - values[0])[in_band].max() < 1e-9
        assert np.diff(values[0, ::4], 2).min() > -1e-3


@pytest.mark.parametrize(("m", "n"), [(1, 1), (1, 3), (0, 1)])
def test_proposition_4_the_d_s_policy_is_optimal_for_rising_demand(scenario_with, m, n):
    check_myopic_is_optimal(*solved(scenario_with(m, n, 3, **RISING)), pieces=2)


@pytest.mark.parametrize("pieces", [2, 3])
@pytest.mark.parametrize(
    "demand", [RISING, {"kind": "gamma", "mean": [8, 10, 12], "sd": [4, 5, 6]}]
)
def test_proposition_9_the_d_a_s_policy_is_optimal_for_rising_demand(scenario_with, demand, pieces):
    check_myopic_is_optimal(*solved(scenario_with(2, 1, 3, **demand), pieces=pieces), pieces)


def test_the_myopic_policy_orders_too_much_before_demand_falls(scenario_with):
    firm, surfaces = solved(scenario_with(periods=3, **FALLING))
    assert surfaces.levels[0, 0, -1] < paper.myopic_level(firm, 1, CAPITALS[-1]) - 3 * STEP


def test_the_approximate_models_lie_below_23(scenario_with):
    two, three, exact = (
        solved(scenario_with(3, 1, 3, **RISING), pieces=x)[1].values for x in (2, 3, None)
    )
    assert (two <= three + 1e-9).all()
    assert (three <= exact + 1e-4).all()
    assert (exact - two).max() > 0.05


def drawn(firm, count=100_000):
    generator = np.random.default_rng(1)
    return np.array([demand.draw(generator, count) for demand in firm.demands[: firm.periods]])


@pytest.mark.parametrize(
    ("m", "n", "stock", "capital"),
    [
        (1, 1, 0, 8 - 10 + 15),
        (1, 1, 20, 20 + 8 - 10 + 15),  # above the band
        (1, 3, 0, 8 - 10 + 15),
        (3, 1, 0, 8 - 30 + 15 + 1.5 * 21),
    ],
)
def test_the_bounds_are_the_values_of_33_and_34(scenario_with, m, n, stock, capital):
    scenario = scenario_with(
        m, n, 3, p=1.5, r=0.03, changes={"firms.acme.inventory": stock}, **RISING
    )
    firm, surfaces = solved(scenario, pieces=2, compounding=True)
    value = surfaces.values[0, STOCKS.tolist().index(stock), CAPITALS.tolist().index(capital)]
    bound = mean_of(paper.lower_bound(firm, drawn(firm)))
    assert bound.mean == pytest.approx(value, abs=2 * bound.half_width + 5e-4)


def test_returns_are_worthless_until_demand_falls(scenario_with):
    firm = paper.SingleFirm.of(scenario_with(periods=3, **RISING))
    demands = drawn(firm, 1000)
    assert paper.lower_bound_with_returns(firm, demands) == pytest.approx(
        paper.lower_bound(firm, demands)
    )
    firm, surfaces = solved(scenario_with(periods=3, cash=20, p=1, **FALLING), compounding=True)
    value = surfaces.values[0, STOCKS.tolist().index(0), CAPITALS.tolist().index(20)]
    assert mean_of(paper.lower_bound_with_returns(firm, drawn(firm))).high < value - 0.005
    with pytest.raises(InputError, match="falls"):
        paper.lower_bound(firm, drawn(firm))


def excess_over_bound(scenario, bound=paper.lower_bound):
    """A policy's cost, with the cash costs of periods m + 1 to m + T, less the bound."""
    firm = paper.SingleFirm.of(scenario)
    periods, m = firm.periods, firm.payment_period
    with Runner(seed=1, replications=4000) as runner:
        (run,) = runner.run([Model.of(scenario.replace({"periods": periods + m}))], traced=4000)
    close = Close(*run.outcome["trace"][:, :, 0])
    cost = close.inventory_cost[:periods].sum(axis=0) + close.cash_cost[m:].sum(axis=0)
    return mean_of(cost - bound(firm, close.demand[:periods]))


@pytest.mark.parametrize("policy", ["working-capital", "base-stock", "cash-constrained"])
@pytest.mark.parametrize(("m", "n", "r"), [(0, 2, 0.01), (1, 1, 0), (1, 3, 0), (3, 1, 0)])
def test_the_bounds_lie_below_each_policy_where_they_are_proved(scenario_with, m, n, r, policy):
    changes = {"firms.acme.policy": policy}
    assert excess_over_bound(scenario_with(m, n, r=r, changes=changes, **RISING)).mean > 0
    falling = scenario_with(m, n, r=r, changes=changes, **FALLING)
    assert excess_over_bound(falling, paper.lower_bound_with_returns).mean > 0


@pytest.mark.parametrize(("m", "n"), [(1, 1), (1, 2), (2, 4)])
def test_33_is_the_policys_own_cost_with_no_interest_under_assumption_1(scenario_with, m, n):
    scenario = scenario_with(m, n, 6, r=0, changes={"costs_in_cash": False}, **RISING)
    excess = excess_over_bound(scenario)
    assert abs(excess.mean) < 2 * excess.half_width < 0.02


@pytest.mark.parametrize(("m", "n"), [(4, 4), (4, 1)])
def test_33_and_34_are_no_bounds_for_a_firm_rich_in_cash(scenario_with, m, n):
    assert excess_over_bound(scenario_with(m, n, r=0.005, cash=500, **RISING)).high < 0
