"""The optimum against brute force, closed forms and the simulator's own books."""

from pathlib import Path

import numpy as np
import pytest
from scipy import optimize, sparse, stats

import chainsim
from chainsim import InputError, PolicyError
from chainsim.analysis.optimum.paths import follow, luck
from chainsim.analysis.optimum.policy import OptimalPolicy
from chainsim.analysis.optimum.problem import Problem
from chainsim.analysis.optimum.solver import solve
from chainsim.analysis.paper import SingleFirm
from chainsim.engines.model import Model
from chainsim.engines.runner import Runner
from chainsim.results.estimates import mean_of
from chainsim.results.records import Close

H, B, E, R, C, P = 0.03, 0.09, 0.05, 0.01, 1.0, 1.05


def tree_optimum(
    outcomes, m, n, cash, bill, receipt, run_off=0, on_shipment=False, coming=(), line=(0, R)
):
    """(9) as one linear program over every path of demand, in the paper's own variables.

    `outcomes` holds the demands and chances of each period. An expression is a dict from
    variable to coefficient, with the constant under None. `coming` has a shipment for each period
    of lead time, and `line` is a limit and a rate. The last `run_off` periods have no order.
    """
    costs, rows, free = [], [], []

    def variable(cost, is_free=True):
        costs.append(cost)
        free.append(is_free)
        return {len(costs) - 1: 1.0}

    def total(*terms):
        result = {}
        for factor, term in terms:
            for key, value in (term if isinstance(term, dict) else {None: term}).items():
                result[key] = result.get(key, 0.0) + factor * value
        return result

    def largest(cost, term, slopes):
        top = variable(cost)
        rows.extend(total((slope, term), (-1, top)) for slope in slopes)
        return top

    def cash_cost(cost, short):
        """The shortfall is what is drawn, plus what is overdue, less the cash left."""
        drawn, overdue, left = (variable(cost * x, is_free=False) for x in (line[1], E, -R))
        rows.append(total((1, drawn), (-1, line[0])))
        rows.append(total((1, short), (-1, drawn), (-1, overdue), (1, left)))
        return total((line[1], drawn), (E, overdue), (-R, left))

    def grow(t, chance, x, w, bills, receipts, backlog, shipments):
        horizon = len(outcomes) - run_off
        is_trading = t < horizon + len(coming)
        order = variable(0.0, is_free=False) if t < horizon else 0.0
        arrived, *shipments = [*shipments, order]
        due, *bills = [*bills, total((C, order))]
        nu = cash_cost(chance * (t < horizon + m), total((1, due), (-1, w)))
        for demand, weight in zip(*outcomes[t], strict=True):
            left = total((1, x), (1, arrived), (-1, demand))
            g = largest(chance * weight, left, (H, -B)) if is_trading else 0.0
            short = largest(0.0, left, (0, -1)) if on_shipment else 0.0
            paid, *later = [*receipts, total((P, demand), (P, backlog), (-P, short))]
            if t + 1 < len(outcomes):
                after = total((1, w), (1, paid), (-1, due), (-1, g), (-1, nu))
                grow(t + 1, chance * weight, left, after, bills, later, short, shipments)

    grow(0, 1.0, 0.0, cash, [bill] * m, [receipt] * n, 0.0, coming)
    cells = [(v, i, k) for i, row in enumerate(rows) for k, v in row.items() if k is not None]
    values, *places = zip(*cells, strict=True)
    best = optimize.linprog(
        1e4 * np.array(costs),  # or the rarest paths' costs are within the solver's tolerance
        sparse.coo_array((values, places), shape=(len(rows), len(costs))),
        [-row.get(None, 0.0) for row in rows],
        bounds=[(None if x else 0, None) for x in free],
    )
    assert best.success
    return best.fun / 1e4


def poisson_outcomes(means):
    """Up to 9, with the rest (a chance under 1e-5) at its own mean."""
    outcomes = []
    for mean in means:
        demands = np.arange(10.0)
        chances = stats.poisson(mean).pmf(demands)
        chances[-1] = 1 - chances[:-1].sum()
        demands[-1] = (mean - demands[:-1] @ chances[:-1]) / chances[-1]
        outcomes.append((demands, chances))
    return outcomes


def check_brackets(bracket, truth, width):
    assert bracket.lower_bound <= truth + 1e-6
    assert truth <= bracket.optimal_cost.mean + 2 * bracket.optimal_cost.half_width + 1e-5
    assert bracket.optimal_cost.mean - bracket.lower_bound < width * abs(truth)


@pytest.mark.parametrize("on_shipment", [False, True])
@pytest.mark.parametrize(
    ("means", "m", "n"),
    [
        ([1.2, 1.4], 0, 0),
        ([1.2, 1.4], 1, 0),
        ([1.2, 0.3, 1.4], 0, 1),
        ([1.2, 0.3, 1.4], 1, 1),
        ([1.2, 1.3, 1.4], 2, 0),
        ([1.2, 1.3, 1.4], 1, 2),
    ],
)
def test_the_bracket_holds_the_optimum_of_the_whole_tree(scenario_with, means, m, n, on_shipment):
    changes = {"links.acme:shop.invoice_on": "shipment" if on_shipment else "order"}
    scenario = scenario_with(
        m, n, len(means), cash=0.7, changes=changes, kind="poisson", mean=means
    )
    truth = tree_optimum(poisson_outcomes(means), m, n, 0.7, 1.2, P * 1.2, 0, on_shipment)
    check_brackets(chainsim.optimum(scenario, tolerance=1e-4, max_passes=6), truth, 0.005)


@pytest.mark.parametrize(("m", "n"), [(1, 1), (1, 0), (2, 0)])
def test_so_does_the_bracket_with_all_orders_paid(scenario_with, m, n):
    means = [1.2, 1.4]
    scenario = scenario_with(m, n, 2, cash=0.7, kind="poisson", mean=means)
    # The last period's demand is never collected.
    outcomes = [*poisson_outcomes(means + [1.4] * (m - 1)), ([0.0], [1.0])]
    truth = tree_optimum(outcomes, m, n, 0.7, 1.2, P * 1.2, run_off=m)
    result = chainsim.optimum(scenario, 4000, tolerance=1e-4, max_passes=6)
    check_brackets(result.all_orders_paid, truth, 0.005)
    assert result.lead_once_paid.high < result.lead.low
    assert result.lead_once_paid.mean <= result.all_orders_paid.lead.high


@pytest.mark.parametrize(
    ("m", "n", "coming", "limit", "on_shipment"),
    [
        (0, 1, [], 0.8, False),
        (1, 0, [1], 0, True),
        (0, 1, [1], 0.8, True),
        (1, 1, [2, 0], 0.5, False),
    ],
)
def test_a_lead_time_and_a_line_against_the_tree(scenario_with, m, n, coming, limit, on_shipment):
    changes = {
        "links.acme:shop.invoice_on": "shipment" if on_shipment else "order",
        "links.mill:acme.lead_time": len(coming),
        "links.mill:acme.open_shipments": coming,
        "firms.acme.credit_line": {"limit": limit, "rate": 0.02},
    }
    scenario = scenario_with(m, n, 3, cash=0.2, changes=changes, kind="poisson", mean=1.2)
    books = m, n, 0.2, 1.2, P * 1.2
    settings = on_shipment, coming, (limit, 0.02)
    truth = tree_optimum(poisson_outcomes([1.2] * 3), *books, 0, *settings)
    check_brackets(chainsim.optimum(scenario, tolerance=1e-4, max_passes=9), truth, 0.005)


@pytest.mark.parametrize(("m", "coming"), [(0, [1]), (1, [1]), (1, [2, 0])])
def test_the_last_order_counts_until_it_has_arrived(scenario_with, m, coming):
    changes = {"links.mill:acme.lead_time": len(coming), "links.mill:acme.open_shipments": coming}
    scenario = scenario_with(m, 1, 3 - len(coming), cash=1, changes=changes, kind="poisson", mean=1)
    truth = tree_optimum(poisson_outcomes([1] * 3), m, 1, 1, 1, P, len(coming), False, coming)
    result = chainsim.optimum(scenario, tolerance=1e-4, max_passes=9)
    check_brackets(result.all_orders_paid, truth, 0.005)


def test_a_forecast_is_solved_on_independent_periods(scenario_with, tmp_path):
    (tmp_path / "sales.csv").write_text("units\n" + "9\n12\n7\n11\n10\n14\n8\n" * 2)
    demand = {"kind": "forecast", "file": str(tmp_path / "sales.csv")}
    result = chainsim.optimum(scenario_with(**demand), 300)
    assert any("independent periods" in note for note in result.notes)
    assert abs(result.gap_share.mean) < 0.003  # it is simulated on the demand that was solved for


def test_the_bracket_holds_for_normal_demand_that_is_often_clipped(scenario_with):
    edges = np.linspace(0, 17, 61)
    chances = np.diff(stats.norm(2, 3).cdf(edges), prepend=0)
    outcome = np.append(0, (edges[1:] + edges[:-1]) / 2), chances / chances.sum()
    truth = tree_optimum([outcome] * 2, 0, 0, 2.0, 0, 0)
    result = chainsim.optimum(scenario_with(0, 0, 2, cash=2, kind="normal", mean=2, sd=3))
    # The tree's own cells are 0.28 wide, which is what limits the agreement.
    assert result.lower_bound == pytest.approx(truth, rel=0.002)
    assert result.optimal_cost.mean == pytest.approx(truth, rel=0.002)


def test_with_free_money_the_optimum_is_a_row_of_newsvendors(scenario_with):
    result = chainsim.optimum(scenario_with(2, 1, 5, e=0, r=0, kind="normal", mean=50, sd=3), 100)
    newsvendor = (H + B) * 3 * stats.norm.pdf(stats.norm.ppf(B / (H + B)))
    assert result.lower_bound == pytest.approx(5 * newsvendor)
    assert result.optimal_cost.mean == pytest.approx(5 * newsvendor)
    assert result.lead.mean == pytest.approx(0, abs=1e-9)


def test_certain_demand_closes_the_bracket(scenario_with):
    means = [10, 14, 3, 20, 9]
    scenario = scenario_with(1, 2, 5, e=0.12, kind="constant", mean=means)
    result = chainsim.optimum(scenario, 5, tolerance=0)
    assert result.lower_bound == pytest.approx(result.optimal_cost.mean)
    assert not result.notes


VARIANTS = {
    "paper": {},
    "no terms": {"links.*.terms": 0},
    "terms past the horizon": {"links.mill:acme.terms": 9, "links.acme:shop.terms": 7},
    "billed on shipment": {"links.acme:shop.invoice_on": "shipment", "firms.acme.inventory": -4},
    "opening backlog": {"firms.acme.inventory": -4},
    "assumption 1": {"costs_in_cash": False, "firms.acme.fixed_cost": 0.5},
    "capacity": {"firms.acme.capacity": 10.5, "firms.acme.inventory": 3},
    "review and making": {"firms.acme.review_every": 2, "firms.acme.unit_cost": 0.1},
    "odd invoices": {"links.*.open_invoices": [3, 0, 9, 1, 7], "firms.acme.fixed_cost": 0.3},
    "overdue bills": {"links.mill:acme.open_invoices": [{"due": -1, "amount": 12}]},
    "shared penalty": {"links.mill:acme.penalty_share": 0.5},
    "ruinous penalty": {"firms.acme.default_penalty": 0.3, "firms.acme.cash": 0},
    "a drawn line": {"firms.acme.credit_line": {"limit": 9, "rate": 0.02, "drawn": 7}},
    "lead time and making": {
        "links.mill:acme.lead_time": 2,
        "links.mill:acme.open_shipments": [4, 12],
        "links.acme:shop.invoice_on": "shipment",
        "links.acme:shop.lead_time": 1,
        "firms.acme.unit_cost": 0.1,
        "firms.acme.inventory": -3,
    },
    "lumpy demand": {"customers.shop.demand": {"kind": "negative-binomial", "mean": 9, "sd": 6}},
    "skewed demand": {"customers.shop.demand": {"kind": "gamma", "mean": [9, 0, 4], "sd": 8}},
}


@pytest.mark.parametrize("changes", VARIANTS.values(), ids=VARIANTS)
def test_the_solvers_model_is_the_simulators_books(scenario_with, changes):
    scenario = scenario_with(2, 1, 5, changes=changes)
    solution = solve(Problem(SingleFirm.convex(scenario)), seed=1, tolerance=0.003, max_passes=30)
    assert solution.has_converged
    model = Model.of(scenario.replace({"firms.acme.policy": OptimalPolicy(solution.stages)}))
    for engine, count in (("events", 5), ("batch", 500)):
        with Runner(1, count, engine) as runner:
            (run,) = runner.run([model], traced=count)
        close = Close(*run.outcome["trace"][:, :, 0])
        paths = follow(solution.stages, close.demand)
        assert paths.ordered[..., 0] == pytest.approx(close.position, abs=1e-6)
        assert paths.cash_cost == pytest.approx(close.cash_cost, abs=1e-6)
        assert paths.inventory_cost == pytest.approx(close.inventory_cost, abs=1e-6)
    cost = mean_of(run.outcome["total_cost"][0] - luck(solution.stages, paths))
    assert solution.lower_bound <= cost.mean + 2 * cost.half_width + 1e-9


@pytest.mark.parametrize(
    "policy",
    ["base-stock", "cash-constrained", {"kind": "min-max", "minimum": 2, "maximum": 25}],
    ids=str,
)
def test_the_control_variate_keeps_each_policys_mean(scenario_with, policy):
    changes = {"firms.acme.policy": policy, "links.acme:shop.invoice_on": "shipment"}
    scenario = scenario_with(2, 1, changes=changes, kind="normal", mean=6, sd=4)
    result = chainsim.optimum(scenario, max_passes=6)
    plain = chainsim.simulate(scenario, 200_000, seed=9).firms["acme"]["total_cost"]
    slack = 1.5 * (plain.half_width + result.policy_cost.half_width)
    assert result.policy_cost.mean == pytest.approx(plain.mean, abs=slack)
    assert result.lower_bound < plain.low
    assert result.all_orders_paid.lower_bound < result.all_orders_paid.policy_cost.low


@pytest.mark.parametrize(("m", "n"), [(4, 8), (8, 1)])
def test_ten_periods_close_to_half_a_percent(scenario_with, m, n):
    demand = {"kind": "normal", "mean": 10, "growth": 0.05, "sd": 3}
    scenario = scenario_with(m, n, 10, e=0.012, r=0.005, cash=10, **demand)
    result = chainsim.optimum(scenario, 500, tolerance=0.003)
    for bracket in (result, result.all_orders_paid):
        assert 0 < bracket.gap_share.high < 0.005


def test_the_policy_runs_like_any_other_but_only_for_its_horizon(scenario_with):
    scenario = scenario_with()
    result = chainsim.optimum(scenario, 200)
    policies = {"acme": result.policy}
    cost = chainsim.simulate(scenario, 20_000, policies=policies).firms["acme"]["total_cost"]
    assert cost.mean == pytest.approx(result.optimal_cost.mean, abs=2 * cost.half_width)
    with pytest.raises(PolicyError, match="4 periods only"):
        chainsim.simulate(scenario_with(periods=5), policies=policies)


def test_a_seed_fixes_the_result_on_either_engine(scenario_with):
    first, again, events = (
        chainsim.optimum(scenario_with(), 20, engine=x) for x in ("batch", "batch", "events")
    )
    assert first.summary() == again.summary()
    assert events.optimal_cost == pytest.approx(first.optimal_cost)
    assert chainsim.optimum(scenario_with(), 20, seed=4).optimal_cost != first.optimal_cost


def test_stopping_early_is_noted_and_still_bounds(scenario_with):
    scenario = scenario_with(3, 1, 8)
    early, late = (chainsim.optimum(scenario, 200, tolerance=0, max_passes=x) for x in (1, 6))
    assert "stopped at pass 1" in early.notes[-1]
    assert early.lower_bound < late.lower_bound < late.optimal_cost.high


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"firms.acme.order_cost": 1}, "order_cost.*non-convex"),
        ({"firms.acme.default_penalty": 0.001}, "below the `interest_rate`"),
        ({"firms.acme.holding_cost": 0}, "holding_cost"),
        ({"firms.acme.fails_after": 2}, "bankruptcy"),
        ({"firms.acme.credit_line": {"limit": 5, "rate": 0.06}}, "credit_line.*non-convex"),
        ({"firms.acme.credit_line": {"limit": 5, "rate": 0.02, "drawn": 6}}, "more drawn"),
        ({"customers.shop.demand.persistence": 0.5}, "persistence"),
        ({"customers.shop.demand.common": 0.5}, "common"),
        ({"links.mill:acme.open_shipments": [3]}, "after the lead time"),
        ({"firms.acme.factoring": {"rate": 0.02}}, "factoring"),
        ({"links.mill:acme.lead_time": {"kind": "poisson", "mean": 1}}, "is drawn"),
        ({"links.mill:acme.credit_limit": 50}, "credit_limit"),
        ({"period": "10 days", "links.mill:acme.terms": "2/10 net 30"}, "discount"),
        ({"customers.shop.shortage": "lost"}, "lost sale"),
        ({"customers.shop.lateness": 1}, "pays late"),
        ({"customers.shop.demand.observed": [9, 9, 9, 9]}, "replayed"),
        ({"shocks": [{"kind": "outage", "party": "mill", "start": 2}]}, "shock"),
        ({"debts": [{"debtor": "acme", "creditor": "mill", "amount": 1, "due": 1}]}, "debt"),
        ({"warm_up": 1}, "warm_up"),
        ({"periods": 400}, "limit of 400"),
        ({"links.acme:shop.terms": 101}, "terms: 101"),
    ],
)
def test_a_scenario_outside_the_model_is_refused_with_the_reason(scenario_with, changes, cause):
    scenario = scenario_with(changes=changes)
    with pytest.raises(InputError, match=cause):
        chainsim.optimum(scenario)


def test_a_network_is_refused():
    chain = chainsim.load(Path(__file__).parents[1] / "cases" / "chain-serial.toml")
    with pytest.raises(InputError, match="not a network"):
        chainsim.optimum(chain)


@pytest.mark.parametrize(
    "keywords",
    [{"tolerance": -1}, {"tolerance": float("nan")}, {"max_passes": 0}, {"replications": 0}],
    ids=str,
)
def test_a_bad_option_is_named(scenario_with, keywords):
    with pytest.raises(InputError, match=next(iter(keywords))):
        chainsim.optimum(scenario_with(), **keywords)


def test_the_command(cli, scenario_with, tmp_path):
    path = tmp_path / "firm.toml"
    scenario_with().save(path)
    data = cli("optimum", path, "--json").json
    assert data == chainsim.optimum(chainsim.load(path)).summary()
    assert data["lower_bound"] <= data["optimal_cost"]["high"] < data["policy_cost"]["low"]
    assert "With all orders paid for" in cli("optimum", path, "--replications", 1).out
    scenario_with(m=0).save(path)
    assert "paid for" not in cli("optimum", path, "--replications", 20).out
    scenario_with(changes={"firms.acme.order_cost": 2}).save(path)
    refused = cli("optimum", path)
    assert refused.code == 2
    assert "firm.toml: firms.acme.order_cost" in refused.err


def test_rare_demand_is_not_mistaken_for_convergence(scenario_with):
    """Nearly all demand is 0, so the cells' means coincide and a small sample meets no cost."""
    changes = {"firms.acme.inventory": 40, "firms.acme.review_every": 3}
    scenario = scenario_with(3, 1, 5, b=5, changes=changes, kind="gamma", mean=[1, 10, 1], sd=8)
    assert "stopped at pass 6" in chainsim.optimum(scenario, 50, max_passes=6).notes[0]
    result = chainsim.optimum(scenario, 1500, max_passes=3)
    assert result.lower_bound < result.optimal_cost.high
