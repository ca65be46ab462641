"""A game gives the numbers of `simulate`, and survives its player."""

import gc
import pickle
import threading
import weakref

import numpy as np
import pytest

import chainsim
from chainsim.engines.model import Model
from chainsim.policies.policy import View
from tests.making import level, one_firm, series, shock
from tests.random_scenarios import random_scenario


def wanted(view):
    """Rests on all that a view offers."""
    money = sum((k + 1) * (view.receivables_due(k) - view.payables_due(k)) for k in range(-1, 9))
    money += view.scheduled(0) + view.scheduled(2) + view.cash - 2 * view.overdue
    money += view.credit_room + view.net_cash + view.effective_working_capital / view.unit_price
    goods = view.stock - 2 * view.backlog + 3 * view.on_order + 4 * view.demand
    return max(20 + view.period % 3 + 0.02 * money + 0.1 * goods - view.inventory_position, 0)


class Same(chainsim.Policy):
    def order(self, view):
        return wanted(view)


def entries(result):
    """Firms that act at one moment may do so in any order."""
    return sorted(str(row | {"entry": 0}) for row in result.table("journal"))


def a_buyer(scenario, seed):
    buyers = sorted(name for name, firm in scenario.firms.items() if firm.policy)
    return buyers[seed % len(buyers)]


def test_a_game_gives_the_numbers_of_simulate_on_random_networks():
    failures = 0
    for seed in range(8, 20):
        scenario = random_scenario(seed)
        firm = a_buyer(scenario, seed)
        scenario = scenario.replace({f"firms.{firm}.policy": level(10)})
        game = chainsim.play(scenario, firm, seed=seed)
        while not game.done:
            game.order(wanted(game.view))
        result = game.result()
        expected = chainsim.simulate(scenario, policies={firm: Same()}, seed=seed, engine="events")
        for table in ("periods", "replications"):
            assert result.table(table) == expected.table(table), (seed, table)
        assert entries(result) == entries(expected), seed
        failures += expected.values(firm, "bankruptcy_probability")[0]
    assert failures


def test_sellers_still_plan_on_the_lots_of_the_firm_in_the_scenario():
    lots = {"kind": "min-max", "minimum": 10, "maximum": 60}
    scenario = chainsim.line(2, periods=9, link={"lead_time": 1})
    scenario = scenario.replace({"firms.f2.policy": lots})
    expected, game = chainsim.simulate(scenario), chainsim.play(scenario, "f2")
    for units in series(expected, "order", "f2"):
        game.order(units)
    assert series(game.result(), "order", "f1") == pytest.approx(series(expected, "order", "f1"))


def test_a_view_has_all_that_a_policy_sees_and_stays_as_it_was():
    game = chainsim.play(one_firm(buys={"terms": 2}))
    first = game.view
    game.order(12)
    second = game.view
    game.order(0)
    assert (first.period, first.stock, first.payables_due(1)) == (1, 0, 0)
    assert (second.period, second.stock, second.demand, second.payables_due(1)) == (2, 2, 10, 12)
    assert second.thresholds.base_stock == 10
    assert [x for x in vars(View) if not x.startswith("_") and not hasattr(first, x)] == []


def test_caps_hold_in_each_run_until_the_next_turn(tmp_path):
    game = chainsim.play(one_firm({"review_every": 2, "lot_size": 20}, periods=4))
    game.order(15, pay={"mill": 3})
    assert (game.view.period, game.view.overdue, game.due_to) == (3, 14, {"mill": 14})
    game.order(20)
    result = pickle.loads(pickle.dumps(game.result()))
    assert series(result, "overdue") == [17, 14, 0, 0]
    assert [x["amount"] for x in result.table("events") if x["target"] == "mill" and x["amount"]]
    assert game.working_capital == 1040
    result.save(tmp_path / "run")
    assert "'acme' was played" in " ".join(chainsim.load_run(tmp_path / "run").notes)


@pytest.mark.parametrize(
    ("units", "pay", "cause"),
    [
        (-1, None, "not negative, and is -1"),
        (np.nan, None, "is nan"),
        (np.inf, None, "is inf"),
        ("3", None, "is '3'"),
        (True, None, "is True"),
        (None, None, "is None"),
        ([1, 2], None, "one number"),
        (5, {"mil": 1}, "did you mean 'mill'"),
        (5, {"mill": -1}, "cap for 'mill'"),
        (5, 3, "map creditors"),
    ],
)
def test_a_bad_order_changes_nothing(units, pay, cause):
    game = chainsim.play(one_firm(periods=1))
    with pytest.raises(chainsim.InputError, match=cause):
        game.order(units, pay)
    game.order(np.int64(10))
    assert series(game.result(), "cash") == [1010]


def test_the_start_and_the_end_of_a_game_are_guarded():
    with pytest.raises(chainsim.InputError, match="2 firms buy"):
        chainsim.play(chainsim.line(2))
    with pytest.raises(chainsim.InputError, match="did you mean 'acme'"):
        chainsim.play(one_firm(), "acne")
    with pytest.raises(chainsim.InputError, match="buys nothing"):
        chainsim.play(chainsim.Scenario(periods=1, firms={"idle": {}}), "idle")
    game = chainsim.play(one_firm(shocks=[shock("bankruptcy", "acme", 2)]))
    with pytest.raises(chainsim.InputError, match="only in period 1"):
        game.result()
    game.order(10)
    assert series(game.result(), "bankrupt") == [0, 1, 1, 1, 1, 1]
    with pytest.raises(chainsim.InputError, match="game is over"):
        game.order(10)


def test_another_firms_fault_ends_the_game():
    class Faulty(chainsim.Policy):
        def order(self, view):
            return 1 / (2 - view.period)

    game = chainsim.play(chainsim.line(2).replace({"firms.f1.policy": Faulty()}), "f2")
    game.order(1)
    with pytest.raises(chainsim.PolicyError, match="'f1', period 2"):
        game.order(1)
    with pytest.raises(chainsim.InputError, match="start another"):
        game.order(1)


def test_an_abandoned_game_leaves_nothing_behind():
    threads, game = threading.active_count(), chainsim.play(one_firm())
    game.order(1)
    assert (threading.active_count(), gc.isenabled()) == (threads, True)
    model = weakref.ref(game._run.model)
    assert isinstance(model(), Model)
    del game
    gc.collect()
    assert model() is None
