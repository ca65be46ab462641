"""A legal cap on terms, against due dates worked out by hand."""

import pytest
from pytest import approx

import chainsim
from tests.making import one_firm, series

WEEKS = {"period": "1 week", "start": "2024-01-01"}


def payables(engine, buys, **keys):
    """acme is billed 10 in every period."""
    return series(chainsim.simulate(one_firm(buys=buys, **keys), engine=engine), "payables")


@pytest.mark.parametrize(
    ("terms", "cap", "expected"),
    [
        (4, 2, [10, 20, 20, 20, 20, 20]),
        (4, 0, [0] * 6),
        (1, 2, [10] * 6),
        ("20% on order + 30% net 7 + 50% net 35", 2, [8, 13, 13, 13, 13, 13]),
        # January's invoices are due in week 5, but the first two sooner. February's wait 2 weeks.
        ("end of month", 2, [10, 20, 20, 20, 10, 20]),
        ("net 30", "30 days", [10, 20, 30, 40, 50, 50]),
    ],
)
def test_no_invoice_falls_due_after_the_cap(engine, terms, cap, expected):
    assert payables(engine, {"terms": terms}, max_terms=cap, **WEEKS) == approx(expected)


def test_steady_invoices_keep_their_dates_so_old_and_new_bills_overlap(engine):
    buys = {"terms": 4, "open_invoices": "steady"}
    assert payables(engine, buys, max_terms=2) == approx([40, 40, 30, 20, 20, 20])


@pytest.mark.parametrize(("cap", "saved", "said"), [(2, 1.0, "costs 106.4%"), (1, 0, "lapses")])
def test_a_discount_stays_only_if_it_ends_before_the_cap(engine, cap, saved, said):
    """Five invoices of 10 reach their discount's day. 2/98 for a week is 106.4% a year."""
    scenario = one_firm(buys={"terms": "2/7 net 28"}, max_terms=cap, **WEEKS)
    result = chainsim.simulate(scenario, engine=engine)
    assert sum(series(result, "cash_cost")) == approx(-saved)
    assert said in " ".join(result.notes)


def test_the_run_names_the_links_that_it_shortened():
    notes = chainsim.simulate(one_firm(buys={"terms": 2}, sells={"terms": 3}, max_terms=2)).notes
    assert [x for x in notes if "max_terms" in x] == [
        "links.acme:shop.terms: shortened to 2 periods by `max_terms`."
    ]


def test_negotiation_stays_within_the_cap():
    scenario = one_firm({"interest_rate": 0.01}, buys={"terms": 5}, max_terms=3)
    assert [x.terms for x in chainsim.negotiate(scenario, "mill:acme", (), 1).offers] == [
        0,
        1,
        2,
        3,
    ]
    found = chainsim.negotiate(scenario, "mill:acme", [1, 4, 9], 1)
    assert [(x.label, x.buyer_max_price) for x in found.offers] == [
        ("1 period", approx(1.01**-2)),
        ("3 periods", 1),
    ]
    assert "terms: shortened to 3 periods by `max_terms`." in found.notes
