"""cash-aware against levels worked by hand, the simulator's own cash, and other policies."""

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

import chainsim
from benchmarks import cash_aware as benchmark
from chainsim.engines.model import Model
from chainsim.policies.cash_outlook import CashOutlook
from chainsim.policies.end_demand import EndDemand
from chainsim.policies.planning import Planner
from tests.making import fault, mean, one_firm, series

COSTS = {"holding_cost": 0.1, "backorder_cost": 0.3, "interest_rate": 0.01, "default_penalty": 0.2}
NORMAL = {"demand": {"kind": "normal", "mean": 100, "sd": 20}}
LINE = {"credit_line": {"limit": 30, "rate": 0.05}}
ON_ORDER = {"invoice_on": "order"}


def advice(cash, firm=(), buys=(), sells=ON_ORDER, customer=(), **keys):
    firm = COSTS | {"cash": cash, "policy": "cash-aware"} | dict(firm)
    return chainsim.advise(one_firm(firm, buys, sells, NORMAL | dict(customer), **keys))["acme"]


def level_at(rate):
    return norm.ppf((0.3 - rate) / 0.4, 100, 20)  # 112.0, 106.4 and 86.5 for the three sources


@pytest.mark.parametrize(
    ("cash", "order", "words"),
    [
        (200, level_at(0.01), "Spare cash"),
        (110, 110, "what spare cash can"),
        (90, level_at(0.05), "financed by the credit line"),
        (65, 95, "what the credit line can"),
        (10, level_at(0.2), "more than paying late"),
    ],
)
def test_each_step_in_the_cost_of_money(cash, order, words):
    found = advice(cash, LINE)
    assert found.order == approx(order)
    assert words in found.rule


def test_the_factor_comes_after_the_line():
    sells = ON_ORDER | {"terms": 3, "open_invoices": [0, 0, 20]}
    factor = LINE | {"factoring": {"rate": 0.1}}
    assert advice(60, factor, sells=sells).order == approx(level_at(0.1))
    assert advice(45, factor, sells=sells).order == approx(45 + 30 + 20)


def test_a_backlog_that_delays_an_invoice_keeps_a_poor_firm_ordering():
    dear = {"default_penalty": 0.4}
    assert advice(0, dear).order == 0
    assert advice(0, dear, sells={}).order == approx(norm.ppf(0.7 / 1.2, 100, 20))


def test_a_lost_sale_costs_its_margin_less_the_interest_until_it_is_collected():
    found = advice(0, sells={"terms": 2}, customer={"shortage": "lost"})
    gain = 0.3 + 2 - 1 - 0.2 * 3
    assert found.order == approx(norm.ppf(gain / (gain + 0.1 + 0.2), 100, 20))


def test_a_longer_review_weighs_each_of_its_periods():
    order = advice(1e6, {"review_every": 3}).order
    in_stock = np.mean([norm.cdf(order, 100 * x, 20 * x**0.5) for x in (1, 2, 3)])
    assert in_stock == approx(0.29 / 0.4)


def test_overhead_and_scheduled_sums_before_the_bill_are_not_spare():
    terms, sells = {"terms": 2}, ON_ORDER | {"terms": 5}
    payroll = [{"firm": "acme", "name": "payroll", "amount": 40, "first": 2}]
    assert advice(150, {"fixed_cost": 5}, terms, sells, scheduled=payroll).order == approx(100)


def test_usual_lateness_moves_receipts_both_ways():
    def order(lateness, invoices, **keys):
        sells = ON_ORDER | {"terms": 5, "open_invoices": invoices}
        return advice(90, (), {"terms": 2}, sells, {"lateness": lateness, **keys}).order

    assert [order(late, [0, 10]) for late in (0, 1)] == approx([100, 90])
    assert order(-1, [0, 0, 10], pays_early=True) == approx(100)
    assert order(1, [{"due": 0, "amount": 10}]) == approx(100)


@pytest.mark.parametrize("terms", ["end of month then 15 days", "30% on order + 70% net 20"])
def test_the_outlook_is_the_simulators_cash_where_nothing_is_drawn(terms):
    firm = {"cash": 9000, "inventory": 40, "review_every": 7, "fixed_cost": 3, "unit_cost": 0.2}
    scenario = one_firm(
        firm | {"policy": {"kind": "base-stock", "level": 110}},
        {"terms": terms, "lead_time": 4, "open_invoices": [50, 0, 70]},
        {"terms": "net 10 then friday"},
        {"lateness": 3},
        periods=100,
        period="1 day",
        start="2027-01-04",
        receipts_first=True,
        scheduled=[{"firm": "acme", "name": "rent", "amount": 90, "first": 9, "every": "1 month"}],
    )
    network = Model.of(scenario).network
    outlook = CashOutlook(Planner(network.firms["acme"], EndDemand(network), network))
    cash = np.array(series(chainsim.simulate(scenario), "cash"))
    for period in 1, 22, 29, 36:
        seen, row = chainsim.advise(scenario, period)["acme"], period - 1
        spare = seen.effective_working_capital - 1.2 * 110 + outlook.usual_arrears[row]
        assert spare + outlook.beyond_capital[row] == approx(cash[outlook._runs[row] - 1])


def test_it_orders_on_an_unused_line(engine):
    scenario = fault("policy-ignores-credit-line")
    result = chainsim.simulate(scenario, 20, engine=engine, policies={"acme": "cash-aware"})
    assert mean(result, "final_working_capital") == approx(52 * 300, rel=0.03)
    assert any('"cash-aware"' in note for note in chainsim.simulate(scenario).notes)


def test_a_sample_of_the_benchmark():
    assert max(benchmark.behind(seed, 100)[0] for seed in range(3)) < 0.005
    lead, gap = benchmark.above_optimum(3, 100)
    assert lead + gap < 0.01
