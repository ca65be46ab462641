"""Learn an ordering rule from rewards alone, and set it beside the optimum. Needs `gym`."""

from pathlib import Path

import gymnasium
import numpy as np

import chainsim

scenario = chainsim.load(Path(__file__).parent / "paper" / "firm.toml")
env = gymnasium.make_vec("chainsim.gym:chainsim/Firm-v0", 300, scenario=scenario)
SEEN = ("period", "inventory_position", "effective_working_capital")
columns = [env.observation_names.index(name) for name in SEEN]


def rule(weights, period, position, capital):
    """Order up to a level that is linear in the date and in working capital."""
    level = 10 * weights[0] + weights[1] * period / 2 + weights[2] * (capital - 10) / 2
    return np.maximum(level - position, 0)


def mean_return(weights, seed):
    (seen, _), ended, total = env.reset(seed=seed), [False], 0
    while not ended[0]:
        seen, rewards, ended, _, _ = env.step(rule(weights, *seen.T[columns]))
        total += rewards.mean()
    return total


# The cross-entropy method: draw some rules, and move towards the best quarter of them.
dice, weights, spread = np.random.default_rng(1), np.zeros(3), np.ones(3)
for generation in range(10):
    rules = dice.normal(weights, spread, (20, 3))
    best = sorted(rules, key=lambda x: mean_return(x, seed=100 + generation))[-5:]
    weights, spread = np.mean(best, axis=0), 0.6 * np.std(best, axis=0) + 0.4 * spread


class Learned(chainsim.Policy):
    takes_arrays = True

    def order(self, view):
        return rule(weights, *(getattr(view, name) for name in SEEN))


# Both are judged on the scenario's own seed, which the learning never used.
found = chainsim.optimum(scenario.replace({"firms.acme.policy": Learned()}), 2000)
print(f"Lower bound {found.lower_bound:.3f}")
print(f"Optimum     {found.optimal_cost.mean:.3f}")
print(f"Learned     {found.policy_cost.mean:.3f}, {found.lead_share.mean:.1%} more")
