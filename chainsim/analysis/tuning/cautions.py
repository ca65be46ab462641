"""What to mind in the result of a search."""

from collections.abc import Iterator

import numpy as np

from chainsim.analysis.tuning.findings import Check, Tuning
from chainsim.analysis.tuning.goal import Requirement
from chainsim.analysis.tuning.search import Point, Search
from chainsim.analysis.tuning.trials import Trials
from chainsim.analysis.unsold import margin_on_unsold
from chainsim.core.errors import InputError, listing
from chainsim.core.numerals import number, percent
from chainsim.network.network import Network
from chainsim.results.labels import is_share, with_interval
from chainsim.results.measures import Outcome

_BALANCES = ("final_working_capital", "final_net_cash", "lowest_net_cash")
_OPENING = (".cash", ".inventory")
_MOST_NAMED = 4


def on_requirements(
    requirements: list[Requirement], checks: list[Check], was_met: bool
) -> Iterator[str]:
    """`was_met` is whether some trial met them all with its whole interval."""

    def named(which: list[Check]) -> str:
        figures = ((x, with_interval(x.after, is_share(x.measure))) for x in which)
        return listing((f"{x.firm} has {y} for {x.requirement}" for x, y in figures), _MOST_NAMED)

    pairs = zip(requirements, checks, strict=True)
    close = [y for x, y in pairs if y.is_met and not x.holds_at(x.worst(y.after))]
    if unmet := [x for x in checks if not x.is_met]:
        yield (
            f"The best values met the requirements in the search, but not on fresh draws: "
            f"{named(unmet)}. Add replications."
            if was_met
            else "No values were found in these ranges that meet the requirements, so these come "
            f"closest: {named(unmet)}."
        )
    elif not was_met:
        yield (
            "No trial met the requirements with its whole 95% interval, so these values are the "
            "safest that were found, and may not be the best. Add replications, or ease the limit."
        )
    if close:
        yield f"The interval leaves it open whether a requirement is met: {named(close)}."


def on_search(trials: Trials, search: Search, best: Point) -> Iterator[str]:
    edges: dict[str, list[str]] = {}
    idle = []
    for place, (span, index) in enumerate(zip(trials.ranges, best, strict=True)):
        below, above = ((*best[:place], index + x, *best[place + 1 :]) for x in (-1, 1))
        scores = [search.scores[x] for x in (below, above) if x in search.scores]
        if scores and all(score == search.scores[best] for score in scores):
            idle.append(span.key)
        elif index in (0, span.last):
            advice = "a wider range may do better"
            try:
                trials.model(above if index else below)
            except InputError:
                advice = "it can go no further"
            side = "high" if index else "low"
            edges.setdefault(f"{side} edge of the range, and {advice}", []).append(span.key)
    for where, keys in edges.items():
        yield f"{listing(keys)}: the best value lies at the {where}."
    if idle:
        yield f"{listing(idle)}: a small change makes no difference, so other values do as well."
    if not search.is_settled:
        yield f"The search had not settled after {len(search.scores):,} `trials`; allow more."
    if trials.refusals:
        first = str(trials.refusals[0]).splitlines()[0]
        yield f"The scenario refused {len(trials.refusals):,} of the trials, such as: {first}"
    if shared := [span.key for span in trials.ranges if len(span.held) > 1]:
        yield f"{listing(shared)}: all take one value. With `each`, each has its own."


def on_gain(
    found: Tuning, runs: list[tuple[Network, Outcome]], was_feasible: bool
) -> Iterator[str]:
    """`runs` are before and after, and `was_feasible` is of the first."""
    network, gain = runs[-1][0], found.gain
    rows = np.array([name in found.counted for name in network.firms])
    if not network.is_random:
        yield (
            "Nothing here is random, so no draws are fresh: the values are fitted to this one "
            "course of events, and may gain less on another."
        )
    elif any(x.demand.replayed is not None for x in network.customers.values()):
        yield "A replayed demand is the same in the fresh draws, so the gain on it is flattered."
    if gain.mean < 0 and (gain.excludes_zero or gain.low is None):
        yield (
            "On fresh draws the scenario as given does better."
            if was_feasible
            else "The gain is negative, but the scenario as given does not meet the requirements."
        )
    elif gain.mean and gain.low is not None and not gain.excludes_zero:
        yield "The gain on fresh draws cannot be told from none."
    if found.measure in _BALANCES and (keys := [x for x in found.values if x.endswith(_OPENING)]):
        yield (
            f"{listing(keys)}: what a firm starts with counts in `{found.measure}`, so more of it "
            "looks like a gain. For the least that meets a requirement, make the key the measure."
        )
    before, after = (float(x["bankruptcy_probability"][rows].max(axis=0).mean()) for _, x in runs)
    if after and found.measure != "bankruptcy_probability":
        yield (
            f"The chance of a bankruptcy is {percent(after)}, and was {percent(before)}. A failed "
            "firm's costs stop, so a search can favour failing; limit `bankruptcy_probability`."
        )
    if found.measure == "final_working_capital":
        before, after = (
            float(margin_on_unsold(x, y["final_goods"] * rows[:, None])[rows].sum(axis=0).mean())
            for x, y in runs
        )
        if after - before > gain.mean / 10 > 0:
            yield (
                f"The gain includes {number(after - before)} of margin on goods that these firms "
                "sold to each other and still hold at the end. `total_cost` leaves that out."
            )
