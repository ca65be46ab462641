"""Cases whose conclusion is obvious to a person who knows the business."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import chainsim
from tests.making import ROOT, fault, level, link, mean, one_firm, series, shock


def cause(scenario, firm="acme"):
    risk = chainsim.contagion(scenario, 1).firms[firm]
    return risk.cause, risk.caused_by


def debts(*rows):
    keys = "debtor", "creditor", "amount", "due"
    return [dict(zip(keys, row, strict=True)) for row in rows]


def test_a_customer_who_is_always_late_is_not_blamed_for_a_loss():
    assert cause(fault("blame-own-loss")) == ("own", None)


def test_a_customer_who_is_always_late_is_blamed_for_being_later():
    scenario = fault("blame-own-loss").replace({"shocks": [shock("payment-stop", "shop", 4, 9)]})
    assert cause(scenario) == ("contagion", "shop")


def test_the_debtor_whose_arrears_rose_is_blamed_and_not_the_largest():
    owed = debts(("big", "acme", 500, 1), ("small", "acme", 20, 2), ("acme", "bank", 15, 4))
    keys = {"firms": {"acme": {}, "big": {}, "small": {"cash": 20}}, "suppliers": {"bank": {}}}
    stop = [shock("payment-stop", "small", 1, 5)]
    assert cause(chainsim.Scenario(periods=5, debts=owed, shocks=stop, **keys))[1] == "small"


def test_interest_that_a_late_payment_cost_is_laid_to_the_debtor():
    assert cause(fault("blame-trade-no-trade"), "b") == ("contagion", "a")


def test_interest_that_a_loss_cost_is_not_laid_to_a_debtor():
    """b borrows 90 because of its own loss, while a is late with 1."""
    shocks = [shock("payment-stop", "a", 1, 4), shock("cash-loss", "b", 2, amount=90)]
    owed = debts(("a", "b", 1, 1), ("b", "bank", 9, 8))
    scenario = fault("blame-trade-no-trade").replace({"shocks": shocks, "debts": owed})
    assert cause(scenario, "b") == ("own", None)


def test_a_customer_that_no_longer_pays_early_is_contagion_and_not_trade():
    keys = {"sells": {"terms": "2/0 net 50"}, "period": "10 days"}
    scenario = one_firm({"cash": 10}, shocks=[shock("payment-stop", "shop", 1, 3)], **keys)
    assert cause(scenario) == ("contagion", "shop")


def test_one_buffer_at_the_first_debtor_saves_a_line_of_creditors():
    buffers = chainsim.contagion(fault("buffer-names"), 2, buffer="5%").buffers
    assert {x: y.together for x, y in buffers.items()} == {"zeta": 100, "mid": 0, "alpha": 0}


@pytest.mark.parametrize("names", ["abc", "bca", "cba"])
def test_in_a_ring_the_first_to_pay_holds_the_buffer(names):
    first, second, third = names
    owed = debts((first, second, 100, 1), (second, third, 100, 2), (third, first, 100, 3))
    ring = chainsim.Scenario(periods=4, firms={name: {} for name in names}, debts=owed)
    buffers = chainsim.contagion(ring, 2, buffer="5%").buffers
    assert [buffers[name].together for name in names] == [100, 0, 0]


def test_failing_is_shown_as_failing_and_not_as_a_gain(cli):
    ran = cli("contagion", ROOT / "tests/faults/failing-gains.toml", "--json")
    acme = ran.json["firms"]["acme"]
    assert (acme["loss"]["mean"], acme["bankruptcy_probability"]["mean"]) == (0, 1)
    assert "That is no gain" in ran.err


def test_driving_a_firm_out_of_business_is_no_gain_in_a_ranking(engine):
    """acme loses 5 a period, and fails at once if its debtor does."""
    firm = {"cash": 0, "fixed_cost": 5, "fails_after": 1}
    keys = {"firms": {"acme": firm, "bank": {"cash": 30}}, "debts": debts(("bank", "acme", 30, 1))}
    ranking = chainsim.contagion(chainsim.Scenario(periods=7, **keys), 2, rank=True, engine=engine)
    assert min(x.loss.mean for x in ranking.ranking) >= 0


@pytest.mark.parametrize("periods", [13, 52])
def test_a_backlog_that_no_one_can_fill_stands_apart(periods, engine):
    scenario = fault("rank-horizon").replace({"periods": periods})
    shop, mill, _ = chainsim.contagion(scenario, 2, rank=True, engine=engine).ranking
    margin = 2 * 100 * periods
    assert (shop.party, shop.loss.mean) == ("shop", margin + 4 * 1200)
    assert (mill.party, mill.loss.mean, mill.defaults.mean) == ("mill", margin, 0)
    assert mill.backlog_cost.mean == approx(0.2 * 100 * periods * (periods + 1) / 2)


def test_a_failure_strands_every_tier_below_it(engine):
    chain = chainsim.line(3, firm={"policy": level(10)}, periods=30)
    chain = chain.replace({"customers.*.demand": {"kind": "constant", "mean": 10}})
    harms = {x.party: x for x in chainsim.contagion(chain, 2, rank=True, engine=engine).ranking}
    assert harms["supplier"].backlog_cost.mean > 3 * 0.1 * 10 * 26 * 27 / 2
    assert harms["supplier"].loss.mean < 3 * 0.1 * 10 * 30 + 5


def test_a_policy_that_fails_more_is_never_called_best(cli):
    policies = '{kind="base-stock",level=100},{kind="base-stock",level=400}'
    ran = cli(
        "compare", ROOT / "tests/faults/compare-picks-bankruptcy.toml", "--policies", policies
    )
    assert "most, but fails more" in ran.out
    assert "chance of bankruptcy is 100%, against 0%" in ran.err


def test_selling_stock_down_the_chain_is_no_lead():
    chain = chainsim.line(2, firm={"cash": 1e4, "holding_cost": 1e-4, "backorder_cost": 0})
    chain = chain.replace({"firms.*.interest_rate": 0})
    found = chainsim.compare(chain, [level(30), level(900)], 20)
    assert found.policies[0].policy == "base-stock level=900"
    assert any("Without that, base-stock level=30 is the best" in x for x in found.notes)


def test_an_insolvent_buyers_deficit_is_counted_once(engine):
    scenario = fault("negotiate-insolvent-buyer")
    found = chainsim.negotiate(scenario, "maker:shop", [0, 1], 2, offers=["1@9"], engine=engine)
    # The maker gets all that the shop has anyway. It only loses interest on 10 a period.
    interest = sum(10 * (1.001**k - 1) for k in range(1, 19))
    assert (found.judged[0].buyer_gain, found.nash) == (0, None)
    assert found.judged[0].seller_gain == approx(-interest, rel=0.01)
    assert "shop insolvent" in found.offers[0].remark


def test_a_deficit_that_was_written_off_is_counted_once(engine):
    scenario = fault("negotiate-insolvent-buyer").replace(
        {"firms.shop.fails_after": 1, "firms.shop.cash": 100, "firms.maker.interest_rate": 0}
    )
    (deal,) = chainsim.negotiate(scenario, "maker:shop", offers=["1@9"], engine=engine).judged
    assert (deal.buyer_gain, deal.seller_gain) == (0, 0)


@pytest.mark.parametrize("periods", [9, 36, 144])
def test_stock_that_longer_terms_let_a_buyer_hold_is_no_gain_to_its_seller(periods, engine):
    """The shop can afford more stock on longer terms, never pays late, and sells no more."""
    changes = {"periods": periods, "firms.shop.cash": 4000, "firms.shop.fixed_cost": 200}
    changes |= {"customers.town.demand": {"kind": "constant", "mean": 100}}
    changes |= {"firms.shop.policy": {"kind": "cash-constrained", "level": 1000}}
    changes |= {"firms.*.holding_cost": 0, "firms.*.interest_rate": 0, "links.4.terms": "net 30"}
    changes |= {"firms.*.default_penalty": 0, "firms.shop.backorder_cost": 0}
    scenario = chainsim.load(ROOT / "scenarios/negotiation.toml").replace(changes)
    (deal,) = chainsim.negotiate(scenario, "maker:shop", offers=["net 60"], engine=engine).judged
    longer = chainsim.simulate(scenario.replace({"links.3.terms": "net 60"}))
    held = [series(x, "net_inventory", "shop")[-1] for x in (chainsim.simulate(scenario), longer)]
    assert held[1] > held[0]
    assert (deal.seller_gain, deal.effects["mill"].gain.mean) == approx((0, 0), abs=1e-6)


@pytest.mark.parametrize("periods", [9, 36])
def test_a_sellers_price_is_the_same_whatever_its_buyer_does_with_stock(periods):
    """With base-stock the shop orders alike on any terms, so only interest is left."""
    scenario = chainsim.load(ROOT / "scenarios/negotiation.toml").replace({"periods": periods})
    wary, fixed = (
        chainsim.negotiate(x, "maker:shop", ["net 60"], 100).offers[0].seller_min_price
        for x in (scenario, scenario.replace({"firms.shop.policy": "base-stock"}))
    )
    assert wary == approx(fixed, abs=0.002)


def test_a_cheap_line_pays_for_a_discount(engine):
    offers = ["2/10 net 30", "net 10@9.8"]
    found = chainsim.negotiate(fault("discount-not-drawn"), "s:b", offers=offers, engine=engine)
    assert [x.buyer_gain for x in found.judged] == approx([523.6] * 2, abs=0.05)


def test_a_dear_line_does_not(engine):
    dear = fault("discount-not-drawn").replace({"firms.b.credit_line.rate": "50%/year"})
    (deal,) = chainsim.negotiate(dear, "s:b", offers=["2/10 net 30"], engine=engine).judged
    assert deal.buyer_gain == 0


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"firms.acme.credit_line": {"limit": 300, "rate": "10%/year"}},
        {"firms.acme.holding_cost": 0.05, "firms.acme.inventory": 40},
        {"customers.shop.lateness": 2},
    ],
)
def test_a_discount_is_an_option_and_worth_at_least_nothing(changes, engine):
    offered, plain = (
        chainsim.simulate(fault(name).replace(changes), engine=engine)
        for name in ("discount-bankrupts", "discount-bankrupts-net-30")
    )
    assert mean(offered, "default_probability") == mean(plain, "default_probability") == 0
    assert mean(offered, "final_working_capital") > mean(plain, "final_working_capital")


def test_a_discount_leaves_the_money_for_what_is_bought_for_cash(engine):
    links = [link("a", "acme", terms="2/0 net 60"), link("b", "acme")]
    links.append(link("acme", "shop", 2, terms="net 40"))
    keys = {"suppliers": {"a": {}, "b": {}}, "links": links, "period": "10 days", "periods": 12}
    result = chainsim.simulate(one_firm({"cash": 30, "sourcing": "split"}, **keys), engine=engine)
    assert mean(result, "default_probability") == 0
    assert mean(result, "cash_cost") < 0


@pytest.mark.parametrize("terms", range(4))
def test_a_factor_buys_an_invoice_that_is_due_after_todays_run(terms, engine):
    scenario = fault("factoring-due-today").replace({"links.acme:shop.terms": terms})
    assert mean(chainsim.simulate(scenario, engine=engine), "default_probability") == 0


def test_a_seller_plans_for_a_buyer_that_orders_every_fourth_period():
    scenario = fault("upstream-lumpy-orders")
    # One period in four brings an order, so 95% of periods are covered at its 80th percentile.
    expected = stats.norm(400, 40).ppf(0.8)
    assert chainsim.advise(scenario)["w"].thresholds.base_stock == approx(expected)
    assert mean(chainsim.simulate(scenario, 50), "fill_rate", "w") > 0.98


@pytest.mark.parametrize(("lead_time", "covered"), [(0, 0), (1, 4), (5, 8)])
def test_a_seller_that_reviews_with_its_buyer_covers_whole_orders(lead_time, covered):
    changes = {"firms.w.review_every": 4, "links.s:w.lead_time": lead_time}
    got = chainsim.advise(fault("upstream-lumpy-orders").replace(changes))["w"].thresholds
    assert got.base_stock == approx(100 * covered + 20 * math.sqrt(covered) * stats.norm.ppf(0.95))


def test_lumps_travel_up_through_a_firm_that_orders_every_period():
    changes = {"firms.*.policy": "base-stock", "firms.f3.review_every": 4, "warm_up": 20}
    chain = chainsim.line(3, link={"lead_time": 1}, firm={"backorder_cost": 1}).replace(changes)
    assert mean(chainsim.simulate(chain, 50), "fill_rate", "f1") > 0.97


@pytest.mark.parametrize(
    "policy",
    [
        {"kind": "reorder-quantity", "reorder_point": 150, "quantity": 400},
        {"kind": "min-max", "minimum": 150, "maximum": 500},
    ],
)
def test_a_seller_plans_for_a_buyer_that_orders_in_lots(policy):
    changes = {"firms.a.review_every": 1, "firms.a.policy": policy}
    scenario = fault("upstream-lumpy-orders").replace(changes)
    assert 400 <= chainsim.advise(scenario)["w"].thresholds.base_stock < 480
    assert mean(chainsim.simulate(scenario, 20), "fill_rate", "w") > 0.98


def test_working_capital_says_what_it_ignores_and_that_it_may_never_order(cli):
    path = ROOT / "tests/faults/policy-ignores-credit-line.toml"
    for command in (["run"], ["policy"], ["compare", "--policies", "base-stock,working-capital"]):
        notes = cli(*command, path).err
        assert "does not count the credit line" in notes
        assert "may never order" in notes
    rich = chainsim.load(path).replace({"firms.acme.cash": 1e4, "firms.acme.credit_line": None})
    assert chainsim.simulate(rich).notes == ()
    factored = rich.replace({"firms.acme.factoring.rate": 0.01})
    assert "does not count the factor" in chainsim.simulate(factored).notes[0]


COSTS = {"policy": "working-capital", "holding_cost": 0.01, "backorder_cost": 0.1}


def test_ample_working_capital_comes_with_the_chance_of_a_shortfall(cli, tmp_path):
    """A bill of 100 is due next period, and 500 come in the period after."""
    keys = {"buys": {"terms": 4, "open_invoices": [0, 100]}, "sells": {"open_invoices": [0, 500]}}
    one_firm(COSTS | {"cash": 0}, **keys).save(tmp_path / "s.toml")
    said = cli("policy", tmp_path / "s.toml").out
    assert "Working capital is ample" in said
    assert "shortfall by period 5: 100% (99.6% to 100%), most likely first in period 2." in said
    assert (
        cli("policy", tmp_path / "s.toml", "--json").json["firms"]["acme"]["shortfall"]["mean"] == 1
    )


def test_a_later_periods_chance_starts_from_the_first_replications_state():
    """The bill of period 4 is met only if period 3 sells enough, given the cash by then."""
    demand = {"demand": {"kind": "normal", "mean": 10, "sd": 2}}
    owed = debts(("acme", "mill", 60, 4))
    scenario = one_firm({"cash": 0, "policy": level(50)}, {"price": 0}, customer=demand, debts=owed)
    sold = np.sum(series(chainsim.simulate(scenario), "demand")[:2])
    advice = chainsim.advise(scenario, 3)["acme"]
    assert advice.shortfall.low < stats.norm(10, 2).cdf(30 - sold) < advice.shortfall.high
