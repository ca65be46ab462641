"""Reverse factoring in an offer, and deals on every link, against closed forms."""

import pytest
from pytest import approx

import chainsim
from chainsim.analysis.negotiation.network.best import best_for_chain
from chainsim.analysis.negotiation.network.conclusion import on_rounds
from chainsim.analysis.negotiation.network.deals import Struck
from chainsim.analysis.negotiation.network.rounds import in_rounds
from chainsim.analysis.negotiation.offers import Offer
from chainsim.network.loading import network_of
from chainsim.network.terms import Terms
from tests.making import level, link, one_firm


def line(*rates, more=(), **keys):
    """mill -> f0 -> f1 ... -> shop, all rich, on 2 periods' terms at prices of 1, 2, ..."""
    firms = {
        f"f{n}": {"cash": 1e4, "interest_rate": rate, "policy": level(10 * (n == len(rates) - 1))}
        for n, rate in enumerate(rates)
    }
    names = ["mill", *firms, "shop"]
    links = [link(*names[n : n + 2], n + 1, terms=2) for n in range(len(names) - 1)]
    return one_firm(firms=firms, links=[*links, *more], periods=4, **keys)


def test_reverse_factoring_breaks_even_at_its_closed_form(engine):
    terms = ["6 with finance at 0.4%", 6]
    financed, plain = chainsim.negotiate(line(0.02, 0.01), "f0:f1", terms, 1, engine=engine).offers
    assert financed.seller_min_price == approx(2 * 1.004**6 / 1.02**3)
    assert financed.buyer_max_price == plain.buyer_max_price == approx(2 * 1.01**4)
    assert plain.seller_min_price == approx(2 * 1.02**4)
    assert (financed.remark, plain.remark) == ("room for a deal", "no room")


def test_a_supplier_breaks_even_with_finance_and_on_losing_it(engine):
    scenario = line(0.01, suppliers={"mill": {"interest_rate": 0.02}})
    found = chainsim.negotiate(scenario, "mill:f0", "6 with finance at 0.004", 1, engine=engine)
    assert found.offers[0].seller_min_price == approx(1.004**6 / 1.02**2)
    scheme = scenario.replace({"links.mill:f0.factoring": {"rate": 0.004, "when": "always"}})
    found = chainsim.negotiate(scheme, "mill:f0", ["2 without finance", 3], 1, engine=engine)
    assert [x.seller_min_price for x in found.offers] == approx([1.02**2 / 1.004**2, 1.004])


def test_an_offer_with_finance_has_a_yearly_rate_and_a_price():
    offer = "net 91 with finance at 4%/year@+1%"
    (deal,) = chainsim.negotiate(line(0, 0, period="1 week"), "f0:f1", 2, 1, offers=offer).judged
    assert deal.label == "net 91 with finance at 4%/year"
    fetched = 2.02 / (1 + 0.04 * 7 / 365) ** 13
    # The last firm holds nothing at the close, so four orders of 10 are all sold on.
    assert (deal.buyer_gain, deal.seller_gain) == approx((-0.8, 40 * (fetched - 2)))


@pytest.mark.parametrize(
    ("rate", "cause"), [("at 4%", "4%/year"), ("", "with its unit"), ("at lots", "rate of finance")]
)
def test_a_doubtful_rate_of_finance_is_refused(rate, cause):
    with pytest.raises(chainsim.InputError, match=cause):
        chainsim.negotiate(line(0, 0, period="1 week"), "f0:f1", f"net 90 with finance {rate}", 1)


def test_in_a_rich_line_the_firm_with_the_lower_rate_gives_the_credit(cli, tmp_path):
    line(0.001, 0.004, 0.002, 0.003).save(tmp_path / "s.toml")
    flags = "--all", "--terms", "0,1,2,4", "--json", "--plot", tmp_path / "x.svg"
    found = cli("negotiate", tmp_path / "s.toml", *flags).json
    assert [(x["seller"], x["buyer"], x["terms"]) for x in found["links"]] == [
        ("f0", "f1", 4),
        ("f1", "f2", 0),
        ("f2", "f3", 4),
    ]
    # Equal power splits the room between the two break-even prices in half.
    ends = [(2, 1.001**2, 1.004**2), (3, 1.004**-2, 1.002**-2), (4, 1.002**2, 1.003**2)]
    assert [x["price"] for x in found["links"]] == approx([p * (x + y) / 2 for p, x, y in ends])
    assert [x["terms"] for x in found["best"]] == [4, 0, 4]
    assert (found["settled"], found["rounds"], found["order_matters"]) == (True, 2, False)
    assert all(x["gain"]["mean"] > 0 for x in found["effects"].values())
    assert "Who finances whom" in (tmp_path / "x.svg").read_text(encoding="utf-8")


def test_a_loop_settles_likewise_within_a_cap(engine):
    back = link("f1", "f0", 1, terms=2, share=0.2, lead_time=1)
    scenario = line(0.001, 0.004, more=[back], max_terms=3)
    scenario = scenario.replace({"firms.f0.sourcing": "split", "links.mill:f0.share": 0.8})
    found = chainsim.negotiate_all(scenario, [0, 9], 1, engine=engine)
    assert {(x.seller, x.terms) for x in found.links} == {("f0", 3), ("f1", 0)}


def test_equal_rates_leave_nothing_to_agree():
    found = chainsim.negotiate_all(line(0.002, 0.002), [0, 4], 1)
    assert found.links == found.today
    assert found.conclusion.startswith("No deal")


@pytest.mark.parametrize("power", [0.3, 1])
def test_one_link_strikes_the_deal_of_the_full_search_where_gains_bend(power):
    poor = {"firms.f1.cash": 3, "firms.f1.default_penalty": 0.05, "links.f1:shop.terms": 3}
    scenario = line(0.002, 0.001).replace(poor)
    (quick,) = chainsim.negotiate_all(scenario, [0, 4], 1, power=power).links
    full = chainsim.negotiate(scenario, "f0:f1", [0, 4], 1, power=power).nash
    assert (quick.terms, quick.price) == (full.terms, approx(full.price, abs=1e-3))


def test_two_sellers_that_could_each_rescue_a_buyer_make_the_order_matter():
    """shop's money comes a period late for one bill of 10. Once one seller waits, none need."""
    rich = {"cash": 1e3, "inventory": 5, "interest_rate": 0.001}
    buyer = {"cash": 10, "default_penalty": 0.1, "sourcing": "split", "policy": level(10)}
    scenario = one_firm(
        periods=1,
        suppliers={},
        firms={"a": rich, "b": rich, "acme": buyer},
        links=[link("a", "acme", 1.5), link("b", "acme", 1.5), link("acme", "shop", 3)],
    )
    found = chainsim.negotiate_all(scenario, [1], 1)
    assert [x.terms for x in found.links] == [1, 0]
    assert [x.terms for x in found.reversed_links] == [0, 1]
    assert found.order_matters
    assert "The order matters" in found.conclusion


def test_deals_that_chase_each_other_are_said_never_to_settle():
    first, second = network_of(line(0, 0, 0)).links[:2]

    def reply(link, others):
        (other,) = others.values()
        is_long = (other.terms.net == 4) == (link is first)
        return Struck(Offer(Terms.of_periods(4 * is_long), 1), 0.1)

    rounds = in_rounds([first, second], reply)
    assert (rounds.held, rounds.is_cycle) == (3, True)
    assert "never settle" in next(on_rounds(rounds, rounds))


@pytest.mark.parametrize(("count", "best", "is_all"), [(6, 1, True), (7, 0, False)])
def test_the_search_for_the_best_says_whether_it_could_miss_a_joint_move(count, best, is_all):
    def gain(offers):
        return 5 if all(offers.values()) else -sum(offers.values())

    start = dict.fromkeys(range(count), 0)
    found = best_for_chain(dict.fromkeys(start, (0, 1)), [start], gain)
    assert found == (dict.fromkeys(start, best), is_all)


def test_hours_of_work_are_refused_before_any_is_done():
    def progress(*_):
        pytest.fail("it began to simulate")

    with pytest.raises(chainsim.InputError, match=r"roughly \d+ hours"):
        chainsim.negotiate_all(chainsim.tiered([20, 20, 20], sellers=3), progress=progress)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [([], "or --all"), (["--all", "--bargain"], "takes no"), (["--all"], "no link between two")],
)
def test_the_command_says_what_it_needs(cli, tmp_path, flags, cause):
    one_firm().save(tmp_path / "s.toml")
    assert cause in cli("negotiate", tmp_path / "s.toml", *flags).err
