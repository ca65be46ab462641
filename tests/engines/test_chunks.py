"""How replications are cut into chunks changes no draw and no result."""

from itertools import pairwise

import numpy as np
import pytest

import chainsim
from benchmarks import wholesaler
from chainsim.cli import main
from chainsim.demand.delays import Delay
from chainsim.engines.model import Model
from chainsim.engines.runner import run_chunk
from chainsim.engines.streams import draw
from chainsim.network.loading import network_of
from tests.random_scenarios import random_scenario


def check_chunks(network, chunks):
    whole = vars(draw(network, 3, range(max(x.stop for x in chunks))))
    for chunk in chunks:
        for kind, streams in vars(draw(network, 3, chunk)).items():
            for owner, drawn in streams.items():
                np.testing.assert_array_equal(drawn, whole[kind][owner][chunk.start : chunk.stop])


# In order, with a gap, the same again, and then an earlier one.
CHUNKS = [range(x, y) for x, y in pairwise([0, 1, 4, 9])] + [range(12, 20)] * 2 + [range(2, 6)]


@pytest.mark.parametrize("seed", range(30))
def test_a_stream_goes_on_from_the_last_chunk(seed):
    check_chunks(network_of(random_scenario(seed)), CHUNKS)


def test_a_forecast_that_customers_share_goes_on_too_and_past_a_block(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    wholesaler.write(tmp_path, wholesaler.CUSTOMERS[:3], wholesaler.SUPPLIERS)
    with pytest.raises(SystemExit, match="0"):
        main(["init", "s.toml", *wholesaler.FLAGS])
    check_chunks(network_of(chainsim.load("s.toml")), [*CHUNKS, range(500, 520), range(520, 530)])


def test_another_seed_or_network_does_not_go_on_from_a_stream():
    one, other = (network_of(chainsim.line(x, periods=5)) for x in (1, 2))
    for network, seed in (one, 2), (other, 1):
        (expected,) = draw(network, seed, range(4)).demand.values()
        draw(one, 1, range(2))
        (drawn,) = draw(network, seed, range(2, 4)).demand.values()
        np.testing.assert_array_equal(drawn, expected[2:])


@pytest.mark.parametrize("size", [2, 4, 70, 3000])
def test_a_delay_is_the_value_at_its_draws_quantile(size):
    for weights in np.ones(size), np.random.default_rng(size).gamma(0.2, size=size):
        delay = Delay.weighted(enumerate(weights.tolist(), -1))
        chances = np.random.default_rng(1).random((300, 40))
        picks = np.searchsorted(np.cumsum(delay.chances[:-1]), chances)
        drawn = delay.draw(np.random.default_rng(1), chances.shape)
        np.testing.assert_array_equal(drawn, np.array(delay.values)[picks])


@pytest.mark.parametrize("seed", range(20))
def test_a_replication_is_the_same_alone_and_among_others(seed):
    model = Model.of(random_scenario(seed))
    together, alone = (run_chunk(model, "batch", 1, x, 0) for x in (range(6), range(4, 5)))
    for name in "final_working_capital", "total_cost", "filled":
        np.testing.assert_allclose(alone[name], together[name][:, 4:5], rtol=1e-9, atol=1e-7)
