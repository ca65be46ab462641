"""Both environments give the numbers of `simulate`, and keep Gymnasium's rules."""

import runpy

import gymnasium
import numpy as np
import pytest
from gymnasium.error import ResetNeeded
from gymnasium.utils.env_checker import check_env

import chainsim
from tests.making import ROOT, level, one_firm, shock
from tests.random_scenarios import random_scenario

NAME = "chainsim.gym:chainsim/Firm-v0"
FILE = ROOT / "scenarios" / "firm.toml"


def rule(position, net_cash, demand):
    return np.maximum(20 - position + 0.02 * net_cash + 0.2 * demand, 0)


class Same(chainsim.Policy):
    takes_arrays = True

    def order(self, view):
        return rule(view.inventory_position, view.net_cash, view.demand)


def episode(env, seed=None):
    """Every observation, the summed rewards on top of the opening working capital, and the end."""
    names = env.unwrapped.observation_names
    columns = [names.index(x) for x in ("inventory_position", "net_cash", "demand")]
    seen, info = env.reset(seed=seed)
    every, capital, ended = [seen], info["working_capital"], False
    while not np.all(ended):
        seen, reward, ended, cut, info = env.step(rule(*seen.T[columns])[..., None])
        assert seen in env.observation_space
        assert not np.any(cut)
        every, capital = [*every, seen], capital + reward
    return np.array(every), capital


def test_the_environment_passes_the_checker():
    env = gymnasium.make(NAME, scenario=FILE, firm="acme")
    with pytest.warns(UserWarning, match="symmetric and normalized") as warned:
        check_env(env.unwrapped)
    assert len(warned) == 1  # an order is in units, and never negative


@pytest.mark.parametrize("plain", [False, True], ids=["networks", "the quick path"])
def test_both_give_the_numbers_of_simulate(plain):
    failures = 0
    for seed in range(40, 46):
        scenario = random_scenario(seed, plain)
        buyers = sorted(name for name, firm in scenario.firms.items() if firm.policy)
        firm = buyers[seed % len(buyers)]
        scenario = scenario.replace({f"firms.{firm}.policy": level(10)})
        result = chainsim.simulate(scenario, 4, policies={firm: Same()}, seed=seed)
        failures += result.values(firm, "bankruptcy_probability").sum()
        one = gymnasium.make(NAME, scenario=scenario, firm=firm)
        two = gymnasium.make_vec(NAME, 2, scenario=scenario, firm=firm)
        alone = [episode(one, x) for x in (seed, None, None, None)]
        together = [episode(two, x) for x in (seed, None)]
        expected = pytest.approx(result.values(firm, "final_working_capital"), abs=1e-6)
        assert [x[1] for x in alone] == expected, seed
        assert np.concatenate([x[1] for x in together]) == expected, seed
        np.testing.assert_allclose(
            np.stack([x[0] for x in alone], axis=1),
            np.concatenate([x[0] for x in together], axis=1),
            atol=1e-6,
            err_msg=str(seed),
        )
    assert failures or plain


@pytest.mark.parametrize("make", [gymnasium.make, gymnasium.make_vec])
def test_a_reward_is_the_change_over_the_periods_of_its_order(make):
    """Each period sells 10 at a margin of 1. Period 3 loses 7 before the firm orders."""
    loss = [shock("cash-loss", "acme", 3, amount=7)]
    env = make(NAME, scenario=one_firm({"review_every": 2}, {"terms": 1}, periods=5, shocks=loss))
    env.reset()
    steps = [env.step(np.full(env.action_space.shape, x)) for x in (20.0, 20.0, 10.0)]
    assert np.ravel([x[1] for x in steps]).tolist() == [20, 13, 10]
    assert np.ravel([x[2] for x in steps]).tolist() == [False, False, True]
    seen = dict(zip(env.unwrapped.observation_names, steps[0][0].ravel(), strict=True))
    assert (seen["period"], seen["demand"], seen["cash"]) == (3, 20, 1013)


def test_the_vector_starts_the_next_replications_by_itself():
    scenario = chainsim.load(FILE).replace({"periods": 2})
    env = gymnasium.wrappers.vector.RecordEpisodeStatistics(
        gymnasium.make_vec(NAME, 3, scenario=scenario)
    )
    env.reset()
    steps = [env.step(np.zeros((3, 1))) for _ in range(4)]
    assert steps[1][4]["episode"]["l"].tolist() == [2, 2, 2]
    assert steps[2][1].tolist() == [0, 0, 0]
    demand = chainsim.simulate(scenario, 6, paths=["demand"]).paths("acme", "demand")[:, 0]
    column = env.unwrapped.observation_names.index("demand")
    assert [*steps[0][0][:, column], *steps[3][0][:, column]] == pytest.approx(demand)


@pytest.mark.parametrize("make", [gymnasium.make, gymnasium.make_vec])
def test_a_bad_action_changes_nothing(make):
    env = make(NAME, scenario=one_firm(periods=1)).unwrapped
    good = np.full(env.action_space.shape, 10.0)
    with pytest.raises(ResetNeeded):
        env.step(good)
    env.reset()
    for bad, cause in (-good, "not negative"), (good * np.nan, "nan"), (np.ones(4), "shape"):
        with pytest.raises(chainsim.InputError, match=cause):
            env.step(bad)
    assert env.step(good)[1] == 10


def test_too_many_environments_are_refused():
    with pytest.raises(chainsim.InputError, match="num_envs"):
        gymnasium.make_vec(NAME, 10**9, scenario=FILE)


def test_the_example_learns_nearly_the_optimum():
    found = runpy.run_path(str(ROOT / "scenarios" / "learning.py"))["found"]
    assert -0.005 < found.lead_share.mean < 0.03
