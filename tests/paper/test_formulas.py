"""G, M and the single-period propositions, against quadrature and search."""

import numpy as np
import pytest
from scipy import optimize, stats

from chainsim import InputError
from chainsim.analysis import paper

# Each demand of mean 10, and the sum of two periods of it.
FAMILIES = {
    "normal": ({"kind": "normal", "sd": 2}, stats.norm(20, 8**0.5)),
    "gamma": ({"kind": "gamma", "sd": 5}, stats.gamma(8, scale=2.5)),
    "poisson": ({"kind": "poisson"}, stats.poisson(20)),
    "negative-binomial": ({"kind": "negative-binomial", "sd": 20**0.5}, stats.nbinom(20, 0.5)),
}
C, P, E, R, H, B = 0.8, 1.25, 0.06, 0.01, 0.03, 0.09


@pytest.fixture(params=FAMILIES)
def waiting(request, scenario_with):
    """A firm that collects two periods of sales before it pays, and their distribution."""
    demand, total = FAMILIES[request.param]
    scenario = scenario_with(m=3, n=1, c=C, p=P, e=E, r=R, h=H, b=B, mean=10, **demand)
    return paper.SingleFirm.of(scenario), total


def mean_over(distribution, function):
    if hasattr(distribution, "pmf"):
        points = np.arange(400.0)
        return float(distribution.pmf(points) @ function(points))
    points = np.linspace(*distribution.ppf([1e-13, 1 - 1e-13]), 200_001)
    return float(distribution.pdf(points) @ function(points) * (points[1] - points[0]))


def nu(u):
    return np.where(u > 0, E * u, R * u)


def true_m(total, u):
    return mean_over(total, lambda demand: nu(u - P * demand))


@pytest.mark.parametrize("level", [-2.0, 0.0, 0.5, 3.0, 9.0])
def test_g_is_for_normal_demand_clipped_at_zero(scenario_with, level):
    firm = paper.SingleFirm.of(scenario_with(kind="normal", mean=1, sd=3))

    def g(drawn):
        left = level - np.maximum(drawn, 0)
        return np.where(left > 0, 0.03 * left, -0.09 * left)

    expected = mean_over(stats.norm(1, 3), g)
    assert firm.expected_inventory_cost(1, level) == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("count", [2, 7, 96])
def test_cells_keep_the_mean_and_understate_every_convex_cost(scenario_with, count):
    demand = paper.SingleFirm.of(scenario_with(kind="normal", mean=1, sd=3)).demands[0]
    points, chances = demand.cells(count)
    assert chances.sum() == pytest.approx(1)
    for kink in (0.0, 0.7, 2.0, 6.0):
        true = mean_over(stats.norm(1, 3), lambda x, kink=kink: np.maximum(x - kink, 0))
        cut = chances @ np.maximum(points - kink, 0)
        assert cut <= true + 1e-8
        if kink == 0 or count == 96:
            assert cut == pytest.approx(true, abs=1e-8 if kink == 0 else 1e-3)


def test_equation_24_and_the_order_of_its_approximations(waiting):
    firm, total = waiting
    u = np.linspace(-10, 70, 17)
    exact = paper.expected_cash_cost(firm, 1, u)
    two, three = paper.two_piece_cash_cost(firm, 1, u), paper.three_piece_cash_cost(firm, 1, u)
    assert exact == pytest.approx([true_m(total, x) for x in u], abs=1e-7)
    assert two == pytest.approx(nu(u - P * 20))
    assert (two <= three).all()
    assert (three <= exact + 1e-12).all()
    assert paper.three_piece_cash_cost(firm, 1, P * 20) == pytest.approx(true_m(total, P * 20))


def tangent_of(total):
    height = true_m(total, P * 20)
    return height, (true_m(total, P * 20 + 1e-3) - height) / 1e-3


def test_proposition_6_the_tangent_meets_the_two_pieces_at_the_kinks(waiting):
    firm, total = waiting
    height, slope = tangent_of(total)
    left, right = (
        optimize.brentq(lambda u: height + slope * u - nu(u), *ends)
        for ends in ((-100, 0), (0, 100))
    )
    levels = paper.thresholds(firm, 1)
    assert (levels.cushion, levels.stretch) == pytest.approx((-left, right), rel=1e-3)


@pytest.mark.parametrize("family", FAMILIES)
def test_proposition_6_closed_form_for_the_loss(family):
    _, total = FAMILIES[family]
    density = total.pmf(20) if hasattr(total, "pmf") else total.pdf(20)
    loss = mean_over(total, lambda x: np.maximum(x - 20, 0))
    assert loss == pytest.approx(total.var() * density, rel=1e-6)


def test_the_closed_form_fails_between_whole_numbers_and_is_not_used(scenario_with):
    firm = paper.SingleFirm.of(scenario_with(m=2, n=1, p=1, kind="poisson", mean=2.5))
    demand = stats.poisson(2.5)
    loss = mean_over(demand, lambda x: np.maximum(x - 2.5, 0))
    assert demand.var() * demand.pmf(2.5) == 0 < loss
    assert paper.thresholds(firm, 1).cushion == pytest.approx(loss / demand.cdf(2.5))


def test_proposition_7_d_bar_is_where_g_falls_by_c_times_the_tangents_slope(waiting):
    firm, total = waiting
    _, slope = tangent_of(total)
    levels = np.linspace(0, 30, 30_001)
    costs = firm.expected_inventory_cost(1, levels)
    d, d_bar, _, _, top = paper.thresholds(firm, 1)
    assert d_bar == pytest.approx(levels[(costs + C * slope * levels).argmin()], abs=2e-3)
    assert d <= d_bar <= top


@pytest.mark.parametrize("penalty", [0.02, 0.1, 0.2])  # the last makes d minus infinity
@pytest.mark.parametrize("family", FAMILIES)
def test_proposition_3_the_d_s_policy_solves_16(scenario_with, family, penalty):
    scenario = scenario_with(m=1, n=2, c=C, e=penalty, r=R, mean=10, **FAMILIES[family][0])
    firm = paper.SingleFirm.of(scenario)
    levels, capitals = np.linspace(-10, 30, 8001)[:, None], np.linspace(-4, 20, 25)
    u = C * levels - capitals
    costs = firm.expected_inventory_cost(1, levels) + np.where(u > 0, penalty * u, R * u)
    assert paper.myopic_cost(firm, 1, capitals) == pytest.approx(costs.min(axis=0), abs=1e-6)


def test_proposition_8_the_d_a_s_policy_solves_29(waiting):
    firm, total = waiting
    height, slope = tangent_of(total)
    levels, capitals = np.linspace(0, 30, 30_001)[:, None], np.linspace(-5, 25, 61)
    u = C * levels - capitals
    costs = firm.expected_inventory_cost(1, levels) + np.maximum(nu(u), height + slope * u)
    assert paper.myopic_cost(firm, 1, capitals) == pytest.approx(costs.min(axis=0), abs=3e-5)
    assert paper.myopic_level(firm, 1, capitals) == pytest.approx(
        levels[costs.argmin(axis=0), 0], abs=5e-3
    )


@pytest.mark.parametrize(
    ("demand", "means", "sds"),
    [
        ("normal", [10, 12, 15, 15, 20], [2, 2, 2, 2, 2]),
        ("gamma", [10, 12, 15, 15, 20], [5, 6, 7.5, 7.5, 10]),  # one shape, so F(mu) is constant
    ],
)
def test_proposition_10_the_kinks_rise_with_demand(scenario_with, demand, means, sds):
    firm = paper.SingleFirm.of(scenario_with(2, 1, 5, p=P, kind=demand, mean=means, sd=sds))
    levels = [paper.thresholds(firm, period) for period in range(1, 6)]
    lower = np.array([mean - x.cushion / P for mean, x in zip(means, levels, strict=True)])
    upper = np.array([mean + x.stretch / P for mean, x in zip(means, levels, strict=True)])
    first = stats.norm(10, 2) if demand == "normal" else stats.gamma(4, scale=2.5)
    # A' and A'' are the means of demand below and above its mean.
    assert lower[0] == pytest.approx(first.expect(ub=10, conditional=True))
    assert upper[0] == pytest.approx(first.expect(lb=10, conditional=True))
    assert (np.diff(lower) >= 0).all()
    assert (np.diff(upper) >= 0).all()


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"firms.acme.capacity": 5}, "capacity"),
        ({"firms.acme.fixed_cost": 5}, "fixed_cost"),
        ({"links.acme:shop.invoice_on": "shipment"}, "invoice_on"),
        ({"links.mill:acme.open_invoices": [1, 2, 3]}, "after the terms"),
        ({"links.mill:acme.price": 0}, "price"),
    ],
)
def test_the_formulas_refuse_what_the_paper_lacks(scenario_with, changes, cause):
    with pytest.raises(InputError, match=cause):
        paper.SingleFirm.of(scenario_with(changes=changes))


def test_bad_arguments_are_named(scenario_with):
    firm = paper.SingleFirm.of(scenario_with())
    with pytest.raises(InputError, match="pieces"):
        paper.period_cost(firm, 1, 10.0, 10.0, pieces=4)
    with pytest.raises(InputError, match="capitals"):
        paper.solve_simplified(firm, np.arange(3.0), np.array([2.0, 1.0]))
    with pytest.raises(InputError, match="4 periods"):
        paper.lower_bound(firm, np.ones((3, 5)))
    for period in (0, 5):
        with pytest.raises(InputError, match="period"):
            paper.myopic_level(firm, period, 10.0)
        with pytest.raises(InputError, match="period"):
            paper.expected_cash_cost(firm, period, 10.0)
