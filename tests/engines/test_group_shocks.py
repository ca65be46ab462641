"""Shocks that strike a group of firms, or a share of them that each replication draws."""

import numpy as np
import pytest

import chainsim
from tests.random_scenarios import random_scenario

NAMES = [f"f{number}" for number in range(10)]


def islands(**shock):
    """Ten firms with 10 each and nothing to do. The first four are mines."""
    firms = {x: {"cash": 10, "group": "mines" if n < 4 else "shops"} for n, x in enumerate(NAMES)}
    shock = {"kind": "cash-loss", "amount": 25, "start": 2} | shock
    return chainsim.Scenario(periods=3, firms=firms, shocks=[shock])


def defaults(scenario, replications, **options):
    result = chainsim.simulate(scenario, replications, **options)
    return np.array([result.values(name, "default_probability") for name in NAMES])


def test_a_group_is_struck_whole(engine):
    assert defaults(islands(group="mines"), 1, engine=engine)[:, 0].tolist() == [1] * 4 + [0] * 6


def test_each_replication_draws_its_share_of_the_group(engine):
    struck = defaults(islands(group="shops", share=0.5), 200, engine=engine)
    assert (struck.sum(axis=0) == 3).all()
    assert not struck[:4].any()
    assert struck[4:].mean(axis=1) == pytest.approx(0.5, abs=0.12)


def test_a_larger_share_strikes_the_same_firms_and_more_replications_change_none():
    few, many = (defaults(islands(share=x), count) for x, count in ((0.2, 30), (0.6, 90)))
    assert (few.sum(), many.sum()) == (2 * 30, 6 * 90)
    assert (few <= many[:, :30]).all()


def test_blame_and_the_player_follow_the_replication(tmp_path):
    scenario = islands(share=0.1)
    for number in (1, 2, 3):
        (row,) = np.flatnonzero(defaults(scenario, 3)[:, number - 1])
        found = chainsim.contagion(scenario, 3, replication=number)
        assert {x: y.cause for x, y in found.firms.items() if y.cause} == {NAMES[row]: "own"}
        shown = chainsim.animate(scenario, tmp_path / "x.html", replication=number)
        assert [mark.party for mark in shown._show.runs[0].shocks] == [row]


def test_a_shock_to_a_groups_demand_strikes_its_customers():
    shock = {"kind": "demand", "group": "shops", "factor": 0, "start": 2}
    scenario = chainsim.line(2, periods=3).replace({"firms.f2.group": "shops", "shocks": [shock]})
    demand = chainsim.simulate(scenario, paths=["demand"]).paths("f2", "demand")[0]
    assert (demand > 0).tolist() == [True, False, True]


@pytest.mark.parametrize(
    ("shock", "cause"),
    [
        ({"group": "mine"}, "unknown group 'mine'.*mines"),
        ({"group": "mines", "party": "f1"}, "either a `party`"),
        ({}, "either a `party`"),
        ({"share": 1.5}, "share"),
    ],
)
def test_bad_groups_are_refused(shock, cause):
    with pytest.raises(chainsim.InputError, match=cause):
        islands(**shock)


@pytest.mark.parametrize("seed", range(600, 608))
def test_trials_side_by_side_equal_failures_one_at_a_time(seed):
    calm = random_scenario(seed).replace(
        {"shocks": [], "firms.*.policy": {"kind": "base-stock", "level": 30}}
        | {"firms.*.backorder_cost": 0, "firms.*.fails_after": None}
    )
    usual = chainsim.simulate(calm, 3, engine="events")
    for harm in chainsim.contagion(calm, 3, rank=True, fail_at=2, engine="batch").ranking:
        shock = {"kind": "bankruptcy", "party": harm.party, "start": 2}
        failed = chainsim.simulate(calm.replace({"shocks": [shock]}), 3, engine="events")
        lost = sum(
            usual.firms[x]["final_working_capital"].mean - y["final_working_capital"].mean
            for x, y in failed.firms.items()
            if x != harm.party
        )
        assert harm.loss.mean == pytest.approx(lost, abs=1e-6)
        assert harm.through_bills.mean + harm.through_goods.mean == pytest.approx(lost, abs=1e-6)


def harm_of(party, scenario, engine):
    found = chainsim.contagion(scenario, 1, rank=True, engine=engine)
    return next(harm for harm in found.ranking if harm.party == party)


def test_a_loss_on_debts_alone_comes_through_bills(engine):
    scenario = chainsim.Scenario(
        periods=4,
        firms={"a": {"inventory": 1}, "b": {"interest_rate": 0.1}},
        customers={"c": {}},
        debts=[{"debtor": "c", "creditor": "b", "amount": 100}],
    )
    harm = harm_of("c", scenario, engine)
    assert (harm.through_bills.mean, harm.through_goods.mean) == pytest.approx((100 * 1.1**3, 0))


def test_a_loss_with_cash_on_delivery_comes_through_goods(engine):
    scenario = chainsim.line(2, periods=6, link={"terms": 0, "open_invoices": []})
    harm = harm_of("f2", scenario.replace({"firms.*.interest_rate": 0.01}), engine)
    assert harm.through_bills.mean == 0
    assert harm.through_goods.mean == harm.loss.mean > 0
