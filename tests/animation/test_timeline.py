"""What the pictures draw from, held against the run's own tables and against worked cases."""

from collections import Counter
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import chainsim
from chainsim.network.loading import network_of
from chainsim.pictures.animation.timeline import State
from chainsim.pictures.layout import positions
from tests.random_scenarios import random_scenario

CASES = Path(__file__).parents[1] / "cases"


def timeline(scenario, **keywords):
    return chainsim.animate(scenario, **keywords)._show.runs[0]


@pytest.mark.parametrize("seed", range(25))
def test_flows_and_balances_are_those_of_the_run(seed):
    scenario = random_scenario(seed)
    run, result = timeline(scenario), chainsim.simulate(scenario, engine="events")
    detail, names = run.detail, [party.name for party in run.parties]
    ends = [(names[route.seller], names[route.buyer]) for route in run.routes]
    recorded, drawn = Counter(), Counter()
    for x in result.table("events"):
        if x["kind"] in ("shipment", "arrival"):
            recorded[x["kind"], x["period"], x["source"], x["target"]] += x["quantity"]
        elif x["kind"] == "payment" and x["amount"]:
            recorded["payment", x["period"], x["target"], x["source"]] += x["amount"]
    for route, sent, arrives, quantity in zip(*detail.shipments.values(), strict=True):
        if sent >= 1:  # what left before the start has only its arrival recorded
            drawn["shipment", sent, *ends[int(route)]] += quantity
        if arrives <= run.periods:
            drawn["arrival", arrives, *ends[int(route)]] += quantity
    for route, column in zip(*detail.paid.nonzero(), strict=True):
        drawn["payment", column + 1, *ends[route]] += detail.paid[route, column]
    assert drawn == pytest.approx(recorded)
    signs = {x: 1 if place < 4 else -1 for place, x in enumerate(detail.balances)}
    equity = sum(sign * detail.balances[account] for account, sign in signs.items())
    for row in result.table("periods"):
        place = names.index(row["firm"]), row["period"] - 1
        assert equity[place] == pytest.approx(row["working_capital"], abs=1e-6)
        assert (detail.due[place] > 0) == (row["past_grace"] > 0)
    ageing = [x for x in result.table("ageing") if x["age"] != "not yet due"]
    for number, name in enumerate(names[: run.firms]):
        late = sum(x["amount"] for x in ageing if (x["firm"], x["ledger"]) == (name, "receivables"))
        stuck = detail.late[[route.seller == number for route in run.routes], -1].sum()
        assert stuck == pytest.approx(late, abs=1e-6)


def test_the_story_of_a_cascade(chain_of):
    scenario = chain_of(["maker", "dealer"], periods=9).replace({"shocks.1.end": 5})
    run = timeline(scenario)
    assert [(x.period, x.text) for x in run.news] == [
        (2, "market stops paying."),
        (4, "dealer defaults, because market has not paid it on time."),
        (5, "maker defaults, because dealer has not paid it on time."),
        (6, "The payment stop at market ends."),
        (7, "dealer has caught up."),
        (8, "maker has caught up."),
    ]
    market = [party.name for party in run.parties].index("market")
    assert np.flatnonzero(run.states[market] == State.OVERDUE).tolist() == [1, 2, 3, 4]


def test_a_later_default_has_its_own_cause(chain_of):
    shocks = [
        {"kind": "payment-stop", "party": "acme", "start": 3},
        {"kind": "payment-stop", "party": "market", "start": 6, "end": 12},
    ]
    run = timeline(chain_of(["acme"], periods=12).replace({"shocks": shocks}))
    first, second = run.detail.spells
    assert (first.start, first.end, len(first.chain)) == (3, 3, 1)
    assert "payment stop" in first.cause
    assert second.cause.startswith("Contagion")
    assert [run.parties[step.party].name for step in second.chain] == ["market", "acme"]


def test_a_default_from_lost_sales_is_put_down_to_trade(chain_of):
    shocks = [{"kind": "demand", "party": "market", "start": 2, "end": 9, "factor": 0}]
    changes = {"shocks": shocks, "firms.acme.fixed_cost": 5, "links.acme:market.price": 2}
    (spell,) = timeline(chain_of(["acme"], periods=9).replace(changes)).detail.spells
    assert spell.cause.startswith("Lost trade")


def test_replications_count_from_one_and_the_worst_has_the_largest_default(firm):
    result = chainsim.simulate(firm, 40)
    peaks = result.values("acme", "peak_overdue")
    third = timeline(firm, replication=3).closes["working_capital"][0, -1]
    assert third == pytest.approx(result.values("acme", "final_working_capital")[2])
    worst = chainsim.animate(firm, replication="worst", replications=40)
    assert worst.replication == peaks.argmax() + 1 > 1
    assert worst._show.runs[0].closes["overdue"].max() == pytest.approx(peaks.max())


def test_with_no_default_the_worst_is_the_first(chain_of):
    made = chainsim.animate(chain_of(["acme"]).replace({"shocks": []}), replication="worst")
    assert made.replication == 1
    assert made.notes == ("No firm defaults in any of 1,000 replications, so the first is shown.",)


@pytest.mark.parametrize("seed", range(25))
def test_sellers_stand_left_of_their_buyers_and_nobody_shares_a_place(seed):
    network = network_of(random_scenario(seed))
    places = positions(network)
    assert len(set(places.values())) == len(network.parties)
    assert all(
        places[link.seller][0] < places[link.buyer][0] for link in network.links if not link.in_loop
    )


def test_links_that_need_not_cross_do_not():
    pairs = [("a", "z"), ("b", "y"), ("c", "x")]
    scenario = chainsim.Scenario(
        periods=1,
        firms={name: {} for name, _ in pairs},
        customers={name: {"demand": {"kind": "constant", "mean": 1}} for _, name in pairs},
        links=[{"seller": seller, "buyer": buyer, "price": 1} for seller, buyer in pairs],
    )
    rows = {name: row for name, (_, row) in positions(network_of(scenario)).items()}
    assert sorted(rows[name] for name in "abc") == [-1, 0, 1]
    for (a, b), (c, d) in combinations(pairs, 2):
        assert (rows[a] < rows[c]) == (rows[b] < rows[d])


def test_a_ring_of_debts_is_not_drawn_in_a_line():
    places = positions(network_of(chainsim.load(CASES / "chain-debts.toml"))).values()
    assert len({x for x, _ in places}) > 1 < len({y for _, y in places})
