"""Steps a CPU second in the Gymnasium environments: `python -m benchmarks stepping`."""

from functools import partial

import gymnasium
import numpy as np

import chainsim
from benchmarks.timing import ROOT, best_times, row

NAME = "chainsim.gym:chainsim/Firm-v0"


def episode(env):
    """With the reset, the draws, and an agent that orders up to 14."""
    position = env.unwrapped.observation_names.index("inventory_position")
    (seen, _), ended = env.reset(), False
    while not np.all(ended):
        seen, _, ended, _, _ = env.step(np.maximum(14 - seen[..., position, None], 0))


def main():
    firm = chainsim.load(ROOT / "scenarios" / "firm.toml")
    cases = {"One firm": (firm, "acme"), "The last of four": (chainsim.line(4, periods=26), "f4")}
    counts = (1, 256, 1024, 4096)
    row("Steps a second", "`make`", *(f"`make_vec`, {count:,}" for count in counts[1:]))
    print("|---|--:|--:|--:|--:|")
    for title, (scenario, name) in cases.items():
        keywords = {"scenario": scenario, "firm": name}
        envs = [gymnasium.make(NAME, **keywords)]
        envs += [gymnasium.make_vec(NAME, count, **keywords) for count in counts[1:]]
        seconds = best_times(*(partial(episode, env) for env in envs))
        rates = (count * scenario.periods / x for count, x in zip(counts, seconds, strict=True))
        row(title, *(f"{float(f'{rate:.2g}'):,.0f}" for rate in rates))
