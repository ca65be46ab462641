"""The batch engine gives the event engine's numbers."""

from dataclasses import replace

import numpy as np
import pytest

import chainsim
from chainsim.engines.batch import one_firm, support
from chainsim.engines.model import Model
from chainsim.engines.runner import run_chunk
from tests.random_scenarios import random_scenario


def assert_engines_agree(model, seed, traced):
    events, batch = (run_chunk(model, x, seed, range(3), traced) for x in ("events", "batch"))
    assert events.keys() == batch.keys()
    for name in events:
        np.testing.assert_allclose(
            batch[name], events[name], rtol=1e-9, atol=1e-6, err_msg=f"{seed} {name}"
        )


@pytest.mark.parametrize("first", range(0, 120, 20))
def test_on_random_networks(first):
    for seed in range(first, first + 20):
        assert_engines_agree(Model.of(random_scenario(seed)), seed, traced=3)


def test_on_random_single_firms():
    for seed in range(100):
        model = Model.of(random_scenario(seed, plain=True))
        assert one_firm.can_run(model)
        assert_engines_agree(model, seed, traced=0)


def test_after_the_horizon():
    for seed in range(300, 340):
        model = Model.of(random_scenario(seed))
        suppliers = {
            x: replace(y, unit_costs=(1.0,) * len(y.outputs))
            for x, y in model.network.suppliers.items()
        }
        network = replace(model.network, run_off=5, suppliers=suppliers)
        assert_engines_agree(Model(network, model.plans, values_claims=True), seed, traced=0)


class Nosy(chainsim.Policy):
    """Uses all that a view offers, and remembers its last order."""

    takes_arrays = True
    last = 0.0

    def order(self, view):
        coming = sum((k + 1) * (view.receivables_due(k) - view.payables_due(k)) for k in range(6))
        coming += view.scheduled(0) + view.scheduled(2)
        coming += view.cash - 2 * view.overdue + 3 * view.credit_room
        coming += 5 * (view.stock - 2 * view.backlog + 3 * view.on_order + 4 * view.demand)
        money = view.net_cash + coming + view.effective_working_capital / view.unit_price
        wanted = 20 + view.period % 3 + 0.02 * money - view.inventory_position - 0.1 * self.last
        self.last = np.maximum(wanted, 0)
        return self.last


class NosyInTurn(Nosy):
    takes_arrays = False

    def order(self, view):
        assert type(view.net_cash) is type(view.effective_working_capital) is float
        return float(super().order(view))


class Stingy(Nosy):
    """Caps payments and shipments by all that their views offer."""

    def limit_payments(self, view):
        spare = (view.cash + view.credit_room + view.overdue) / (1 + view.due)
        return {x: due * np.minimum(spare, 2) / 1.3 for x, due in list(view.due_to.items())[::2]}

    def limit_shipments(self, view):
        worry = {x: view.owed_by[x] + 3 * view.overdue_from[x] for x in view.ordered_by}
        room = 4 + view.stock / 9 + view.cash / 50
        return {
            x: (view.shipped_to[x] / 2 + room + units / 3) / (1 + worry[x] / 200)
            for x, units in view.ordered_by.items()
        }


class StingyInTurn(Stingy):
    takes_arrays = False


@pytest.mark.parametrize("policy", [Nosy(), NosyInTurn(), Stingy(), StingyInTurn()])
def test_with_a_plugin(policy):
    for seed in range(400, 440):
        model = Model.of(
            random_scenario(seed, plain=not seed % 4).replace({"firms.*.policy": policy})
        )
        assert_engines_agree(model, seed, traced=seed % 4)


def test_where_customers_pay_out_of_order():
    late = {"customers.*.lateness": {"kind": "uniform", "low": 0, "high": 4}}
    for seed in range(500, 530):
        guard = {"links.*.hold_after": seed % 3} if seed % 2 else {"links.*.invoice_on": "order"}
        scenario = random_scenario(seed).replace(late | guard | {"firms.f0.fails_after": 2})
        assert_engines_agree(Model.of(scenario), seed, traced=3)


def test_a_key_that_the_batch_engine_does_not_declare_goes_to_events(monkeypatch):
    monkeypatch.setattr(support, "KEYS", support.KEYS - {"firms.capacity"})
    scenario = chainsim.line(1, periods=5, firm={"capacity": 5})
    result = chainsim.simulate(scenario, 50)
    assert result.engine == "events"
    assert ".capacity" in result.notes[0]
    with pytest.raises(chainsim.InputError, match=r"no rule for firms\.\w+\.capacity"):
        chainsim.simulate(scenario, 50, engine="batch")


def test_auto_picks_by_the_size_of_the_job():
    scenario = chainsim.line(2, periods=5)
    assert [chainsim.simulate(scenario, n).engine for n in (1, 100)] == ["events", "batch"]
