"""Limits, delayed orders and opening shipments in the player."""

import chainsim
from chainsim.engines.model import Model
from chainsim.engines.simulate import record_of
from chainsim.pictures.animation import flows, headlines
from tests.animation.test_player import card, rows
from tests.making import one_firm, shock

PIPELINE = {"lead_time": 2, "order_delay": 2, "open_shipments": [7, 8], "open_orders": [0, 9]}


class Tight(chainsim.Policy):
    def order(self, view):
        return 10

    def limit_payments(self, view):
        return {"mill": 4} if view.period >= 3 else None

    def limit_shipments(self, view):
        return {"shop": 6} if view.period == 3 else None


def test_a_limit_gives_what_was_asked_and_what_was_held_back(watch):
    page = watch(one_firm({"policy": Tight()}))
    page.get_by_role("button", name="acme limits its payments to mill.").click()
    assert rows(page, "payment-limits") == [["mill", "10.00", "4.00", "6.00"]]
    assert rows(page, "shipment-limits") == [["shop", "10.00", "6.00", "4.00"]]
    page.get_by_role("button", name="Default", exact=True).click()
    assert "chose to hold some of this back" in page.inner_text("#inspector")
    page.get_by_role("button", name="Limits", exact=True).click()
    page.fill("#scrub", "2")
    assert "held nothing back" in page.inner_text("#inspector .lead")


def test_an_order_lists_what_is_on_the_way(watch):
    page = watch(one_firm({"policy": {"kind": "base-stock", "level": 30}}, PIPELINE))
    page.fill("#scrub", "1")
    card(page, "acme").locator(".order").click()
    assert rows(page, "way") == [
        ["Goods from mill", "start", "2", "8.00"],
        ["Order to mill", "start", "2", "9.00"],
        ["Order to mill", "1", "3", "6.00"],
    ]
    assert not page.get_by_role("button", name="Limits").count()


def test_a_withdrawn_order_is_told_and_is_no_longer_on_the_way():
    model = Model.of(one_firm(buys={"order_delay": 2}, shocks=[shock("bankruptcy", "mill", 3)]))
    record = record_of(model, 1, 0, books=True, reasons=True)
    (news,) = headlines.notices_of(record, {"acme": 0})
    assert news[:2] == (3, "Orders from acme that had not yet reached mill are withdrawn.")
    orders = flows.late_orders_of(record, model.network, {("mill", "acme"): 0, ("acme", "shop"): 1})
    assert orders["lost"].tolist() == [3, 3]


def test_netting_is_told_once_with_its_total():
    debts = [
        {"debtor": x, "creditor": y, "amount": z, "due": 1}
        for x, y, z in (("a", "b", 5), ("b", "a", 3))
    ]
    scenario = chainsim.Scenario(
        periods=1, firms={"a": {}, "b": {}}, debts=debts, netting={"every": 1}
    )
    record = record_of(Model.of(scenario), 1, 0, books=True)
    (news,) = headlines.notices_of(record, {"a": 0, "b": 1})
    assert news.text.startswith("Netting cancels 6")
