"""Caps on payments and shipments, the sizes of orders, and switching sellers, worked by hand."""

import math

import numpy as np
import pytest
from pytest import approx

import chainsim
from chainsim.engines.model import Model
from chainsim.engines.runner import run_chunk
from chainsim.results.records import Close
from tests.making import fault, level, link, one_firm


def closes(scenario, engine):
    """Each column of the one firm's periods, from the engine itself."""
    trace = run_chunk(Model.of(scenario), engine, 1, range(2), 2)["trace"]
    return Close(*trace[:, :, 0, 1].tolist())


class Capping(chainsim.Policy):
    def __init__(self, pay=lambda view: None, ship=lambda view: None):
        self.limit_payments, self.limit_shipments = pay, ship

    def order(self, view):
        return 10


def test_what_is_withheld_is_overdue_and_is_not_borrowed_for(engine):
    seen = {}

    def pay(view):
        seen[view.period] = view
        return {"mill": 4} if view.period < 3 else {}

    firm = {"cash": 1, "credit_line": {"limit": 50, "rate": 0}, "policy": Capping(pay)}
    close = closes(one_firm(firm, sells={"terms": 9}, periods=3), engine)
    assert close.overdue == [6, 12, 0]
    assert close.credit_line == [3, 7, 29]
    assert seen[2] == (2, 0, 47, 6, 16, {"mill": 16})


def test_what_one_buyer_may_not_have_goes_to_another(engine):
    seen = {}

    def ship(view):
        seen[view.period] = view
        return {name: 2 for name, late in view.overdue_from.items() if late}

    demand = {"kind": "constant", "mean": 10}
    scenario = one_firm(
        {"policy": Capping(ship=ship)},
        periods=2,
        customers={"shop": {"demand": demand, "lateness": 5}, "store": {"demand": demand}},
        links=[link("mill", "acme"), link("acme", "shop", 2), link("acme", "store", 3)],
    )
    # Each gets 5. Then the shop is late, so it gets 2, and the store its 5 and 3 more.
    assert closes(scenario, engine).cash == approx([1005, 1019])
    assert seen[2].ordered_by == {"shop": 13, "store": 10}
    assert seen[2].shipped_to == {"shop": 2, "store": 5}
    assert (seen[2].stock, seen[2].owed_by["shop"], seen[2].overdue_from["shop"]) == (3, 14, 10)


@pytest.mark.parametrize(("method", "party"), [("pay", "mill"), ("ship", "shop")])
@pytest.mark.parametrize("bad", [-1, math.nan, math.inf, None, "5", True, np.ones(7)], ids=str)
def test_a_bad_cap_stops_the_run(method, party, bad, engine):
    scenario = one_firm({"policy": Capping(**{method: lambda view: {party: bad}})})
    with pytest.raises(
        chainsim.PolicyError, match=f"'acme', period 1: .* for '{party}' from limit"
    ):
        closes(scenario, engine)


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        (lambda view: 5, "not a mapping"),
        (lambda view: {"mil": 1}, "'mil' in limit_payments, which is no creditor.*mill"),
        (lambda view: 1 / 0, "ZeroDivisionError"),
    ],
)
def test_so_does_any_other_bad_answer(answer, cause, engine):
    with pytest.raises(chainsim.PolicyError, match=cause):
        closes(one_firm({"policy": Capping(answer)}), engine)


@pytest.mark.parametrize(
    ("keys", "orders"),
    [
        ({"minimum_order": 25}, [25, 0, 25, 0, 0, 25]),
        ({"lot_size": 4}, [12, 8, 12, 8, 12, 8]),
        ({"minimum_order": 15, "lot_size": 4}, [16, 16, 0, 16, 16, 0]),
        ({"lot_size": 4, "capacity": 11}, [8] * 6),
    ],
)
def test_the_sizes_of_orders(keys, orders, engine):
    assert closes(one_firm(keys | {"policy": level(10)}), engine).order == approx(orders)


def test_orders_move_from_a_seller_that_has_stopped(engine):
    scenario = fault("split-outage")
    # Half of each order is stuck with x, and counts as supply, so sales halve in each period.
    assert closes(scenario, engine).shipped[:4] == approx([100, 50, 25, 12.5])
    # x's order of period 2 is more than one period old in period 4.
    switching = scenario.replace({"firms.acme.switch_after": 1})
    assert closes(switching, engine).shipped == approx([100, 50, 25] + [100] * 7)
