import numpy as np
import pytest
from pytest import approx

import chainsim
from chainsim.analysis.negotiation.bargaining import Rules, bargain
from chainsim.analysis.negotiation.frontier import Curve, Frontier
from chainsim.network.terms import Terms
from tests.making import level, link, one_firm, shock

NOISY = {"demand": {"kind": "normal", "mean": 10, "sd": 3}}
PRICE, TERMS = 2.0, [0, 1, 2, 5]


def pair(buyer=(), seller=(), **keys):
    """mill -> maker -> acme -> shop, on one period's terms at PRICE."""
    firms = {
        "maker": {"cash": 1e4, "interest_rate": 0.002, "policy": level(0), **dict(seller)},
        "acme": {"cash": 1e4, "interest_rate": 0.01, "policy": level(14), **dict(buyer)},
    }
    links = [link("mill", "maker"), link("maker", "acme", PRICE, terms=1), link("acme", "shop", 3)]
    return one_firm(customer=NOISY, firms=firms, links=links, periods=12, **keys)


def grown(rate):
    return approx([PRICE * (1 + rate) ** (k - 1) for k in TERMS], abs=1e-6)


def test_sides_in_funds_break_even_at_their_own_interest(engine):
    offers = chainsim.negotiate(pair(), "maker:acme", TERMS, 4, engine=engine).offers
    assert [x.buyer_max_price for x in offers] == grown(0.01)
    assert [x.seller_min_price for x in offers] == grown(0.002)


def test_a_buyer_always_overdue_breaks_even_at_its_penalty(engine):
    debts = [{"debtor": "acme", "creditor": "mill", "amount": 5000}]
    scenario = pair({"cash": 0, "default_penalty": 0.03}, debts=debts)
    offers = chainsim.negotiate(scenario, "maker:acme", TERMS, 4, engine=engine).offers
    assert [x.buyer_max_price for x in offers] == grown(0.03)


def test_a_supplier_is_valued_by_its_interest_rate_or_not_at_all(engine):
    scenario = one_firm(buys={"price": PRICE, "terms": 1}, customer=NOISY)
    unvalued = chainsim.negotiate(scenario, "mill:acme", TERMS, 4, engine=engine)
    assert ([x.seller_min_price for x in unvalued.offers], unvalued.nash) == ([None] * 4, None)
    valued = scenario.replace({"suppliers.mill.interest_rate": 0.005})
    offers = chainsim.negotiate(valued, "mill:acme", TERMS, 4, engine=engine).offers
    assert [x.seller_min_price for x in offers] == grown(0.005)


def test_on_a_customers_link_only_the_seller_is_valued(cli, tmp_path):
    one_firm({"interest_rate": 0.004}, sells={"terms": 1}).save(tmp_path / "s.toml")
    data = cli(
        "negotiate", tmp_path / "s.toml", "--link", "acme:shop", "--terms", "0,1,2,5", "--json"
    ).json
    assert (data["baseline"]["terms"], data["baseline"]["price"], data["nash"]) == (1, 2, None)
    assert [(x["terms"], x["buyer_max_price"]) for x in data["offers"]] == [
        (k, None) for k in TERMS
    ]
    assert [x["seller_min_price"] for x in data["offers"]] == grown(0.004)


def test_the_present_offer_is_worth_exactly_nothing():
    (same,) = chainsim.negotiate(
        pair({"cash": 5}), "maker:acme", [3], 20, offers=[(1, PRICE)]
    ).judged
    assert (same.buyer_gain, same.seller_gain) == (0, 0)
    assert "acme neither gains nor loses" in same.verdict


def test_dearer_stock_is_no_gain():
    scenario = one_firm(
        {"policy": level(500)}, customer={"demand": {"kind": "constant", "mean": 0}}
    )
    (dearer,) = chainsim.negotiate(scenario, "mill:acme", offers=["0@+10%"]).judged
    assert dearer.buyer_gain == approx(-50)
    assert "acme loses 50.00" in dearer.verdict


@pytest.mark.parametrize("power", [0, 0.25, 0.5, 1])
def test_the_nash_price_divides_the_room_by_power(power):
    """Gains are linear in the price here, so the price has a closed form."""
    nash = chainsim.negotiate(pair(), "maker:acme", TERMS, 20, power=power).nash
    high, low = PRICE * 1.01**4, PRICE * 1.002**4
    assert (nash.terms, nash.price) == (5, approx(high - power * (high - low), abs=1e-4))
    assert min(nash.buyer_gain, nash.seller_gain) >= 0


def test_equal_costs_of_money_leave_no_deal():
    found = chainsim.negotiate(
        pair({"interest_rate": 0.002}), "maker:acme", TERMS, 20, bargaining={}
    )
    assert (found.nash, found.bargaining) == (None, ([], None))
    assert found.conclusion.startswith("No deal")


def test_creditors_bear_a_negative_working_capital_pro_rata(engine):
    """acme pays nothing, and ends with 12 of cash against 120 + 30 of debts."""
    changes = {"firms.*.interest_rate": 0, "firms.acme.cash": 12, "firms.acme.policy": level(5)}
    changes |= {"customers.shop.demand": {"kind": "constant", "mean": 5}, "links.3.price": 0}
    debts = [{"debtor": "acme", "creditor": "mill", "amount": 30}]
    stop = [{"kind": "payment-stop", "party": "acme", "start": 1, "end": 99}]
    scenario = pair(debts=debts, shocks=stop).replace(changes)
    (dearer,) = chainsim.negotiate(scenario, "maker:acme", offers=["1@4.5"], engine=engine).judged
    assert dearer.seller_gain == approx(12 * (270 / 300 - 120 / 150))
    assert dearer.buyer_gain == approx(-dearer.seller_gain)  # at the expense of the unvalued mill


def test_it_says_where_no_price_breaks_even():
    (quote,) = chainsim.negotiate(pair({"interest_rate": 0.3}), "maker:acme", [5], 4).offers
    assert quote.buyer_max_price is None
    assert "no price from 2.0000 to 4.0000 breaks even for the buyer" in quote.remark


def test_the_interval_of_a_price_covers_the_truth():
    scenario = pair({"cash": 10, "default_penalty": 0.1})
    truth = chainsim.negotiate(scenario, "maker:acme", [0], 8000).offers[0].buyer_max_price
    ends = [
        chainsim.negotiate(scenario, "maker:acme", [0], 60, seed=x).offers[0].buyer_estimate
        for x in range(1, 13)
    ]
    assert sum(x.low <= truth <= x.high for x in ends) >= 10
    assert np.mean([x.half_width for x in ends]) == approx(
        2 * np.std([x.mean for x in ends]), rel=0.6
    )


def test_a_discount_in_an_offer_is_worth_its_saving():
    scenario = one_firm(buys={"terms": "net 30"}, period="10 days")
    (offer,) = chainsim.negotiate(scenario, "mill:acme", offers=["2/10 net 30"]).judged
    assert offer.buyer_gain == approx(0.02 * 60)


def test_a_deal_shows_its_harm_to_the_tier_above():
    chain = chainsim.line(3, firm={"cash": 12, "interest_rate": 0.005, "default_penalty": 0.006})
    (deal,) = chainsim.negotiate(chain, "f2:f3", offers=["8@+3%"], replications=100).judged
    assert deal.effects["f1"].gain.high < 0
    assert "It harms f1." in deal.verdict


PIE = Frontier([Curve(Terms.of_periods(2), *np.array([[0.0, 1], [1, 0], [0, 1]]))])


@pytest.mark.parametrize(
    ("deadline", "share"),
    [(None, (1 - 0.8) / (1 - 0.9 * 0.8)), (1, 1), (2, 0.2), (3, 1 - 0.8 * 0.1)],
)
def test_rubinsteins_shares_of_a_unit_pie(deadline, share):
    (turn,) = bargain(PIE, Rules(buyer_patience=0.9, seller_patience=0.8, deadline=deadline))
    assert (turn.accepted, turn.gains["buyer"]) == (True, approx(share))


def test_patient_rubinstein_agents_approach_the_nash_deal():
    gaps = []
    for patience in (0.5, 0.9, 0.999):
        rules = {"buyer_patience": patience, "seller_patience": patience}
        found = chainsim.negotiate(pair(), "maker:acme", [2, 5], 20, bargaining=rules)
        gaps.append(abs(found.bargaining.deal.buyer_gain / found.nash.buyer_gain - 1))
    assert gaps == sorted(gaps, reverse=True)
    assert gaps[-1] < 0.002


def test_conceders_take_turns_and_meet_before_the_deadline():
    turns = bargain(PIE, Rules("conceder", "conceder", 0.99, 0.99, deadline=11, first="seller"))
    assert [x.side for x in turns] == ["seller", "buyer"] * 3
    assert [x.gains[x.side] for x in turns] == approx([1, 0.9, 0.8, 0.7, 0.6, 0.5])
    assert [x.accepted for x in turns] == [False] * 5 + [True]


def test_a_strategy_is_a_plugin():
    class Mule(chainsim.Strategy):
        def ask(self, view):
            return view.most

        def accepts(self, view):
            return False

    class Confused(chainsim.Strategy):
        def ask(self, view):
            return float("nan")

    assert [x.accepted for x in bargain(PIE, Rules(Mule(), "Mule", deadline=3))] == [False] * 3
    with pytest.raises(chainsim.PolicyError, match="the buyer, round 1: strategy 'Confused'"):
        bargain(PIE, Rules(Confused))


def test_a_supplier_is_worth_what_a_firm_in_its_place_would_be(engine):
    """acme pays nothing, and whatever the price can only ever pay the 60 that it earns."""
    keys = {
        "buys": {"terms": 1},
        "sells": {"price": 1},
        "shocks": [shock("payment-stop", "acme", 1, 99)],
    }
    scenario = one_firm({"cash": 0}, **keys).replace({"suppliers.mill.interest_rate": 0})
    dearer, cheaper = chainsim.negotiate(
        scenario, "mill:acme", offers=["1@1.2", "1@0.9"], engine=engine
    ).judged
    assert (dearer.seller_gain, cheaper.seller_gain) == approx((0, -6))


def test_the_chance_of_default_now_is_that_of_a_run():
    """acme lives on its terms, and would default once it stops selling."""
    scenario = one_firm({"cash": 0, "policy": level(40)}, {"terms": 3}, {"price": 1.2}, periods=3)
    found = chainsim.negotiate(scenario, "mill:acme", "4", 2)
    assert [x.terms for x in found.offers] == [4]
    assert found.baseline.buyer_default_probability.mean == 0


def test_the_common_date_waits_for_a_late_customer(engine):
    scenario = one_firm({"interest_rate": 0.02}, customer={"lateness": 3})
    (quote,) = chainsim.negotiate(scenario, "acme:shop", [2], 1, engine=engine).offers
    assert quote.seller_min_price == approx(2 * 1.02**2)


def test_no_firm_fails_for_want_of_sales_after_the_horizon(engine):
    firm = {"cash": 0, "policy": level(40), "fails_after": 1}
    scenario = one_firm(firm, {"terms": 3}, {"price": 2.1}, periods=3)
    (dearer,) = chainsim.negotiate(scenario, "mill:acme", offers=["3@1.1"], engine=engine).judged
    assert dearer.buyer_gain == approx(-0.1 * 60)
