"""Many firms. The first eight tests are faults that users of other simulators have reported."""

import pytest
from pytest import approx

import chainsim
from tests.making import events, level, link, mean, one_firm, series, shock


def two_sources(firm=(), first=(), second=(), **keys):
    links = [
        link("a", "acme", **dict(first)),
        link("b", "acme", **dict(second)),
        link("acme", "shop", 5),
    ]
    return one_firm(
        {"sourcing": "split", **dict(firm)}, suppliers={"a": {}, "b": {}}, links=links, **keys
    )


@pytest.mark.parametrize(
    ("invoice_on", "capital"), [("order", 1000 - 5 + 10), ("shipment", 1000 + 15)]
)
def test_an_opening_backlog_keeps_the_books_whole(invoice_on, capital, engine):
    result = chainsim.simulate(
        one_firm({"inventory": -5}, sells={"invoice_on": invoice_on}), engine=engine
    )
    assert series(result, "order")[0] == series(result, "shipped")[0] == 15
    assert series(result, "working_capital")[0] == capital


def test_an_order_is_divided_between_sources():
    result = chainsim.simulate(two_sources(first={"share": 0.7}, second={"share": 0.3}, periods=1))
    assert {x["target"]: x["quantity"] for x in events(result, "order", source="acme")} == {
        "a": 7,
        "b": 3,
    }


def test_an_outage_stops_an_outside_supplier(engine):
    result = chainsim.simulate(one_firm(shocks=[shock("outage", "mill", 2, 3)]), engine=engine)
    assert series(result, "net_inventory") == [0, -10, -20, 0, 0, 0]


def test_a_lead_time_of_zero_arrives_at_once_through_every_tier(engine):
    keys = {"firm": {"policy": level(0)}, "link": {"lead_time": 0}, "periods": 3}
    scenario = chainsim.line(4, **keys).replace({"firms.f4.policy": level(100)})
    assert mean(chainsim.simulate(scenario, engine=engine), "fill_rate", "f4") == 1


def test_lead_times_differ_by_supplier(engine):
    result = chainsim.simulate(
        two_sources(first={"lead_time": 1}, second={"lead_time": 3}), engine=engine
    )
    assert series(result, "net_inventory") == [-10, -15, -20, -20, -20, -20]


def test_stock_on_order_counts_in_the_position(engine):
    scenario = one_firm(buys={"lead_time": 3}, shocks=[shock("outage", "mill", 1, 2)])
    assert series(chainsim.simulate(scenario, engine=engine), "order") == [10] * 6


def test_a_chain_that_starts_empty_starts(engine):
    scenario = chainsim.line(3, link={"lead_time": 1}, periods=60, warm_up=20)
    assert not any(firm.inventory for firm in scenario.firms.values())
    assert mean(chainsim.simulate(scenario, engine=engine), "fill_rate", "f3") > 0.85


def test_a_failure_does_not_skip_the_next_firm(engine):
    keys = {"periods": 8, "firm": {"inventory": 500, "policy": level(500)}}
    calm = chainsim.simulate(chainsim.tree(4, 3, **keys), engine=engine)
    failures = [shock("bankruptcy", name, 3) for name in ("f2", "f3")]
    result = chainsim.simulate(chainsim.tree(4, 3, shocks=failures, **keys), engine=engine)
    assert series(result, "bankrupt", "f3") == [0, 0] + [1] * 6
    for column in ("order", "shipped", "cash"):
        assert series(result, column, "f4") == approx(series(calm, column, "f4"))


def test_assembly_waits_for_every_part(engine):
    firm = {"sourcing": "assemble", "unit_cost": 1, "holding_cost": 1}
    result = chainsim.simulate(two_sources(firm, {"units": 2}, {"lead_time": 2}), engine=engine)
    assert series(result, "shipped") == [0, 0, 10, 10, 10, 10]
    assert series(result, "inventory_cost")[:3] == [
        5,
        10,
        10,
    ]  # its waiting parts are half of c = 4


def test_a_failed_sellers_share_moves_to_the_others(engine):
    shocks = [shock("outage", "a", 2), shock("bankruptcy", "a", 3)]
    result = chainsim.simulate(two_sources(shocks=shocks), engine=engine)
    assert series(result, "net_inventory") == [0, -5, 0, 0, 0, 0]
    assert series(result, "order")[2] == 15  # the cancelled 5 are ordered again


def test_an_assembler_that_loses_a_part_stops_buying(engine):
    scenario = two_sources({"sourcing": "assemble"}, shocks=[shock("bankruptcy", "a", 3)])
    assert series(chainsim.simulate(scenario, engine=engine), "order") == [10, 10, 0, 0, 0, 0]


def test_goods_paid_for_and_never_shipped_are_refunded(engine):
    shocks = [shock("outage", "mill", 1, 2), shock("bankruptcy", "mill", 3)]
    scenario = one_firm(buys={"invoice_on": "order", "terms": 1}, shocks=shocks, periods=3)
    result = chainsim.simulate(scenario, engine=engine)
    assert series(result, "cash") == [1000, 990, 1000]
    assert series(result, "payables") == [10, 10, 0]


def test_a_credit_limit_caps_shipments(engine):
    result = chainsim.simulate(one_firm(buys={"terms": 2, "credit_limit": 15}), engine=engine)
    assert series(result, "shipped") == [10, 5, 0, 10, 5, 0]


def test_a_bankrupt_customer_pays_its_recovery(engine):
    shocks = [shock("bankruptcy", "shop", 4, recovery=0.25)]
    result = chainsim.simulate(one_firm(sells={"terms": 2}, shocks=shocks), engine=engine)
    assert series(result, "demand") == [10, 10, 10, 0, 0, 0]
    assert mean(result, "bad_debt") == mean(result, "total_cost") == 30


def test_creditors_write_off_at_the_horizon(engine):
    debts = [
        {"debtor": "a", "creditor": "b", "amount": 50},
        {"debtor": "b", "creditor": "a", "amount": 20, "due": 9},
    ]
    scenario = chainsim.Scenario(periods=3, firms={"a": {"fails_after": 1}, "b": {}}, debts=debts)
    assert series(chainsim.simulate(scenario, engine=engine), "receivables", "b") == [50, 50, 0]


def test_demand_and_cash_loss_shocks(engine):
    shocks = [shock("demand", "shop", 2, 3, factor=0.5), shock("cash-loss", "acme", 5, amount=2000)]
    result = chainsim.simulate(one_firm(shocks=shocks), engine=engine)
    assert series(result, "demand") == [10, 5, 5, 10, 10, 10]
    assert series(result, "overdue")[3:5] == [0, 2000 - 1030 + 10]


def test_fill_rate_by_customer(engine):
    customers = {x: {"demand": {"kind": "constant", "mean": 5}, "shortage": "lost"} for x in "xy"}
    links = [link("mill", "acme"), link("acme", "x"), link("acme", "y", credit_limit=2)]
    result = chainsim.simulate(one_firm(customers=customers, links=links), engine=engine)
    assert [x["fill_rate"].mean for x in result.customers.values()] == approx([1, 0.4])
