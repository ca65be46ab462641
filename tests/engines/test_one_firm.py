"""The rules of a period, on cases small enough to follow by eye."""

import pytest
from pytest import approx

import chainsim
from tests.making import events, level, mean, one_firm, series, shock


def run(engine, *arguments, **keys):
    return chainsim.simulate(one_firm(*arguments, **keys), engine=engine)


def test_messages_wait_for_lead_times_and_due_dates():
    result = run("events", buys={"lead_time": 2, "terms": 3}, periods=4)
    kinds = ("shipment", "invoice", "arrival")
    assert [events(result, x, source="mill")[0]["period"] for x in kinds] == [1, 1, 3]
    for kind in ("payment", "collection"):
        assert [(x["period"], x["amount"]) for x in events(result, kind, target="mill")] == [
            (4, 10)
        ]


def test_a_lost_sale_is_charged_once_and_loses_its_margin(engine):
    firm = {"policy": level(6), "backorder_cost": 0.5}
    result = run(engine, firm, sells={"invoice_on": "order"}, customer={"shortage": "lost"})
    assert series(result, "net_inventory") == [0] * 6
    assert mean(result, "fill_rate") == approx(0.6)
    assert mean(result, "total_cost") == approx(6 * 4 * (0.5 + 1))
    assert mean(result, "final_working_capital") == approx(1000 + 6 * 6 - 6 * 4 * 0.5)


def test_review_every_and_order_and_fixed_costs(engine):
    result = run(engine, {"policy": level(30), "review_every": 3, "order_cost": 7, "fixed_cost": 2})
    assert series(result, "order") == [30, 0, 0, 30, 0, 0]
    assert mean(result, "total_cost") == 14
    assert mean(result, "final_working_capital") == 1000 + 60 - 14 - 12


def test_capacity_and_unit_cost(engine):
    result = run(engine, {"capacity": 8, "unit_cost": 0.25}, periods=2)
    assert series(result, "net_inventory") == [-2, -4]
    assert series(result, "cash") == [1000 - 8 + 16, 1000 + 2 * 8 - 2]  # making is paid a period on


def test_warm_up_is_left_out(engine):
    result = run(engine, {"inventory": 40, "holding_cost": 1, "cash": 0}, warm_up=2)
    assert mean(result, "inventory_cost") == 10  # of 30 + 20 + 10


def test_accrued_costs_never_leave_cash(engine):
    firm = {"policy": level(15), "holding_cost": 1, "interest_rate": 0.01, "cash": 115}
    result = run(engine, firm, costs_in_cash=False, periods=2)
    assert series(result, "net_cash") == [120, 130]
    assert series(result, "working_capital") == approx([125 - 5 + 1, 135 - 10 + 1 + 1.1])


def test_a_late_customer_pays_late_and_no_penalty(engine):
    result = run(engine, sells={"terms": 1}, customer={"lateness": 2})
    assert series(result, "receivables") == [20, 40, 60, 60, 60, 60]


def test_drawn_delays_follow_their_distribution():
    drawn = {"kind": "discrete", "values": [0, 4], "weights": [3, 1]}
    keys = {"buys": {"lead_time": drawn}, "customer": {"lateness": drawn}, "warm_up": 10}
    result = chainsim.simulate(one_firm({"backorder_cost": 1}, periods=60, **keys), 1000)
    # By Little's law, a mean delay of 1 keeps one period's trade waiting.
    assert mean(result, "days_receivables") == approx(1, rel=0.03)
    assert mean(result, "inventory_cost") == approx(50 * 10, rel=0.03)


def test_days_and_the_cash_conversion_cycle(engine):
    steady = {"open_invoices": "steady"}
    terms = {"buys": steady | {"terms": "net 14"}, "sells": steady | {"terms": "net 28"}}
    result = run(engine, {"policy": level(20), "inventory": 10}, period="1 week", **terms)
    days = [mean(result, f"days_{x}") for x in ("inventory", "receivables", "payables")]
    assert days == approx([7, 28, 14])
    assert mean(result, "cash_conversion_cycle") == approx(21)


def test_ageing_and_total_payables():
    stop = [shock("payment-stop", "acme", 1, 6)]
    result = run("events", buys={"terms": 1}, period="1 month", shocks=stop)
    payables = [x["amount"] for x in result.table("ageing") if x["ledger"] == "payables"]
    assert payables == [10, 10, 10, 10, 20]
    assert (series(result, "payables")[-1], series(result, "total_payables")[-1]) == (10, 60)


def test_rounding_dust_is_no_default(engine):
    demand = {"demand": {"kind": "constant", "mean": 0.1 + 0.2}}
    result = run(
        engine, {"cash": 0.3, "policy": level(0.1 + 0.2)}, sells={"price": 1}, customer=demand
    )
    assert (mean(result, "default_probability"), mean(result, "fill_rate")) == (0, approx(1))


def test_amounts_that_overflow_are_an_error(engine):
    with pytest.raises(chainsim.InputError, match="grew past"):
        run(engine, {"cash": 0, "default_penalty": 100}, sells={"price": 0}, periods=400)


@pytest.mark.parametrize(
    ("firm", "buys", "saved"),
    [
        ({}, {}, 0.2),
        ({}, {"take_discount": "never"}, 0),
        ({"interest_rate": 0.011}, {}, 0),  # 2% over two periods is about 1.015% a period...
        ({"interest_rate": 0.011}, {"take_discount": "always"}, 0.2),
        ({"interest_rate": 0.01}, {}, 0.2),  # ...which beats 1%
        ({"cash": 4.9}, {}, 0.1),  # half the cash, half the discount
    ],
)
def test_early_payment_discounts(firm, buys, saved, engine):
    scenario = one_firm(
        firm, buys | {"terms": "2/10 net 30"}, {"terms": 5}, period="10 days", periods=2
    )
    result = chainsim.simulate(scenario, engine=engine)
    assert series(result, "payables")[1] == approx(20 - saved / 0.02)
    assert "37.2% a year" in result.notes[0]  # 2/98 x 365/20


def test_a_punctual_customer_takes_the_discount(engine):
    keys = {"sells": {"terms": "2/10 net 30"}, "period": "10 days"}
    assert mean(run(engine, **keys), "cash_cost") == approx(5 * 0.4)
    assert mean(run(engine, customer={"lateness": 1}, **keys), "cash_cost") == 0
