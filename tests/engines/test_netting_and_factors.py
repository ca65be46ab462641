"""Netting in a run and factoring on a link, against books worked out by hand."""

from pytest import approx

import chainsim
from tests.making import link, mean, one_firm, series, shock


def owes(debtor, creditor, amount, due=1):
    return {"debtor": debtor, "creditor": creditor, "amount": amount, "due": due}


def among(engine, debts, **keys):
    firms = {x[side]: {} for x in debts for side in ("debtor", "creditor")}
    scenario = chainsim.Scenario(**{"periods": 3, "firms": firms, "debts": debts} | keys)
    return chainsim.simulate(scenario, engine=engine)


def each(result, measure):
    return [mean(result, measure, firm) for firm in result.firms]


RING = [owes("a", "b", 10), owes("b", "c", 10), owes("c", "a", 10)]


def test_a_ring_with_no_cash_defaults_without_netting_and_is_sound_with_it(engine):
    assert each(among(engine, RING), "default_probability") == [1, 1, 1]
    netted = among(engine, RING, netting={"every": 1})
    assert each(netted, "default_probability") == each(netted, "final_total_payables") == [0, 0, 0]


def test_netting_waits_for_its_turn_and_for_the_due_date(engine):
    result = among(engine, [x | {"due": 2} for x in RING], netting={"every": 2})
    assert series(result, "overdue", "a") == [0, 10, 0]


def test_a_failed_firm_breaks_its_ring_but_no_other(engine):
    debts = [*RING, owes("b", "a", 4)]
    result = among(engine, debts, netting={"every": 1}, shocks=[shock("bankruptcy", "c", 1)])
    assert [series(result, "overdue", x)[0] for x in "abc"] == approx([6, 10, 10])


def test_within_a_pair_the_oldest_bill_is_set_off_first(engine):
    """What is left is 3 of the new bill, which is within its grace until period 3."""
    debts = [owes("a", "b", 5, due=-3), owes("a", "b", 4), owes("b", "a", 6)]
    result = among(engine, debts, netting={"every": 1}, grace=2)
    assert series(result, "overdue", "a") == approx([3, 3, 3])
    assert mean(result, "first_overdue", "a") == 3


def selling(engine, factors, **keys):
    """acme holds an invoice of 100 on each customer, due in period 3."""
    invoice = [{"amount": 100, "due": 3}]
    scenario = chainsim.Scenario(
        periods=4,
        suppliers={"mill": {}},
        firms={"acme": {"factoring": {"rate": 0.05}}},
        customers={name: {"demand": {"kind": "constant", "mean": 0}} for name in factors},
        links=[link("acme", x, open_invoices=invoice, factoring=y) for x, y in factors.items()],
        **keys,
    )
    return chainsim.simulate(scenario, engine=engine)


def test_a_short_firm_sells_at_its_cheapest_rate_first(engine):
    factors = {"dear": {"rate": 0.1}, "cheap": {"rate": 0.01}, "usual": None}
    result = selling(engine, factors, debts=[owes("acme", "mill", 150)])
    face = 100 + (150 - 100 / 1.01**2) * 1.05**2
    assert series(result, "receivables")[0] == approx(300 - face)
    assert series(result, "cash_cost") == approx([face - 150, 0, 0, 0])
    assert mean(result, "default_probability") == 0


ALWAYS = {"shop": {"rate": 0.01, "when": "always"}}


def test_always_sells_in_a_payment_stop_too(engine):
    stop = [shock("payment-stop", "acme", 1, 2)]
    result = selling(engine, ALWAYS, debts=[owes("acme", "mill", 30)], shocks=stop)
    assert series(result, "cash") == approx([100 / 1.01**2 - x for x in (0, 0, 30, 30)])


def test_a_failed_seller_sells_nothing_and_its_estate_collects_in_full(engine):
    result = selling(engine, ALWAYS, shocks=[shock("bankruptcy", "acme", 1)])
    assert series(result, "cash") == approx([0, 0, 100, 100])


def test_an_outside_supplier_that_sells_its_invoices_is_past_its_credit_limit(engine):
    """The limit allows one invoice. Sold ones do not count, and acme still pays on the day."""
    buys = {"terms": 3, "credit_limit": 10}
    held = chainsim.simulate(one_firm(buys=buys), engine=engine)
    sold = chainsim.simulate(one_firm(buys=buys | {"factoring": ALWAYS["shop"]}), engine=engine)
    assert max(series(held, "payables")) == approx(10)
    assert series(sold, "payables") == approx([10, 20, 30, 30, 30, 30])
    assert mean(sold, "cash_cost") == 0
