"""The batch engine gives the event engine's numbers."""

from dataclasses import replace

import numpy as np
import pytest

import chainsim
from chainsim.engines.batch import support
from chainsim.engines.model import Model
from chainsim.engines.runner import run_chunk
from tests.making import one_firm
from tests.random_scenarios import random_scenario


def assert_engines_agree(model, seed, traced):
    events, batch = (run_chunk(model, x, seed, range(3), traced) for x in ("events", "batch"))
    assert events.keys() == batch.keys()
    for name in events:
        np.testing.assert_allclose(
            batch[name], events[name], rtol=1e-9, atol=1e-6, err_msg=f"{seed} {name}"
        )


@pytest.mark.parametrize("first", range(0, 200, 20))
def test_on_random_networks(first):
    models = {seed: Model.of(random_scenario(seed)) for seed in range(first, first + 20)}
    runnable = {seed: x for seed, x in models.items() if not support.obstacle(x)}
    assert len(runnable) >= 15
    for seed, model in runnable.items():
        assert_engines_agree(model, seed, traced=3)


def test_on_random_single_firms():
    for seed in range(100):
        model = Model.of(random_scenario(seed, plain=True))
        assert support.is_single(model)
        assert_engines_agree(model, seed, traced=0)


def test_after_the_horizon():
    for seed in range(300, 340):
        model = Model.of(random_scenario(seed))
        suppliers = {
            x: replace(y, unit_costs=(1.0,) * len(y.outputs))
            for x, y in model.network.suppliers.items()
        }
        network = replace(model.network, run_off=5, suppliers=suppliers)
        if not support.obstacle(model):
            assert_engines_agree(Model(network, model.plans, values_claims=True), seed, traced=0)


class Nosy(chainsim.Policy):
    """Uses all that a view offers, and remembers its last order."""

    takes_arrays = True
    last = 0.0

    def order(self, view):
        coming = sum((k + 1) * (view.receivables_due(k) - view.payables_due(k)) for k in range(6))
        money = view.net_cash + coming + view.effective_working_capital / view.unit_price
        wanted = 20 + view.period % 3 + 0.02 * money - view.inventory_position - 0.1 * self.last
        self.last = np.maximum(wanted, 0)
        return self.last


def test_with_a_plugin_that_takes_arrays():
    for seed in range(400, 440):
        model = Model.of(
            random_scenario(seed, plain=not seed % 4).replace({"firms.*.policy": Nosy()})
        )
        if not support.obstacle(model):
            assert_engines_agree(model, seed, traced=seed % 4)


class Scalar(chainsim.Policy):
    def order(self, view):
        return 12 if view.inventory_position < 10 else 0


def test_auto_says_why_it_fell_back_and_batch_refuses():
    scenario = one_firm({"policy": Scalar()})
    result = chainsim.simulate(scenario, 50)
    assert result.engine == "events"
    assert "takes_arrays" in result.notes[-1]
    with pytest.raises(chainsim.InputError, match="takes_arrays"):
        chainsim.simulate(scenario, 50, engine="batch")


def test_auto_picks_by_the_size_of_the_job():
    scenario = chainsim.line(2, periods=5)
    assert [chainsim.simulate(scenario, n).engine for n in (1, 100)] == ["events", "batch"]
