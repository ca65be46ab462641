"""The paper's numerical claims, each beside what the studies found. Verdicts follow by rule."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from curves import PENALTIES, RIVALS, SECTION_6_2
from instances import OPENING
from measuring import AgainstBound, TrueGap
from studies import Results
from summing import average, difference, is_near_zero, percent, span

from chainsim.results.estimates import Estimate

REPRODUCED, SAME_DIRECTION, NOT_REPRODUCED = "reproduced", "same direction", "not reproduced"
_FACTOR = 3  # within this of the paper's figure, ours points the same way
_LARGE = 0.05


class Claim(NamedTuple):
    claim: str
    paper: str
    ours: str
    verdict: str
    reason: str


def verdict_on(printed: str, ours: Estimate) -> str:
    """Reproduced where the paper's figure, give or take its rounding, meets our interval.

    An interval that reaches further than half the figure is too wide to confirm it.
    """
    digits, unit = printed.rstrip("%"), 0.01 if printed.endswith("%") else 1
    figure, rounding = float(digits) * unit, 0.5 * 10 ** -len(digits.partition(".")[2]) * unit
    if abs(ours.mean - figure) - rounding <= ours.half_width <= figure / 2:
        return REPRODUCED
    return SAME_DIRECTION if 1 / _FACTOR <= ours.mean / figure <= _FACTOR else NOT_REPRODUCED


def verdict_on_rise(rise: Estimate) -> str:
    """For a claim that only says which of two things is the larger."""
    if rise.mean <= 0:
        return NOT_REPRODUCED
    return REPRODUCED if rise.excludes_zero else SAME_DIRECTION


def _figure(claim: str, printed: str, ours: Estimate, reason: str) -> Claim:
    return Claim(claim, printed, percent(ours), verdict_on(printed, ours), reason)


def _rise(claim: str, rise: Estimate, reason: str) -> Claim:
    return Claim(claim, "above 0", percent(rise), verdict_on_rise(rise), reason)


def all_claims(results: Results) -> Iterator[Claim]:
    yield from _on_assumption(results)
    yield from _on_growing_demand(results.main.growing, results.main.solved)
    yield from _on_falling_demand(results.main.falling)
    yield from _on_older_policies(results)
    yield from _on_terms(results)


def _on_assumption(results: Results) -> Iterator[Claim]:
    effects = results.main.assumption
    yield _figure(
        "3.1: Assumption 1 changes the cost by, on average",
        "1.6%",
        average([x.on_cost for x in effects]),
        "Costs paid from cash draw the penalty in a poor firm, and lose interest in a rich one.",
    )
    yield _figure(
        "3.1: it changes final working capital by",
        "0.05%",
        average([x.on_working_capital for x in effects]),
        "The same amount, over a working capital that the unstated opening decides.",
    )


def _errors(title: str, rows: Sequence[AgainstBound], printed: Sequence[str]) -> Iterator[Claim]:
    errors, raw = [x.scaled_error for x in rows], [x.error for x in rows]
    clear = [x.error for x in rows if not is_near_zero(x)]
    own = "Divided by the bound itself, as in the paper, it is"
    yield _figure(
        f"{title}: mean error",
        printed[0],
        average(errors),
        f"The error is the bound's, not the policy's. {own} {average(clear).mean:.1%} over the "
        f"{len(clear):,} of {len(rows):,} instances whose bound is not near or below zero.",
    )
    yield _figure(
        f"{title}: largest error",
        printed[1],
        max(errors),
        f"{own} {max(raw).mean:,.0%}, where interest takes the bound to about zero.",
    )
    below = sum(x.mean < 0 and x.excludes_zero for x in errors)
    yield _figure(
        f"{title}: least error",
        printed[2],
        min(errors),
        "It falls as the opening cash rises, and can pass below zero. From this opening the bound "
        f"is clearly above the policy's cost in {below:,} instances.",
    )


def _effect_of(rows: Sequence[AgainstBound], value: Callable[[AgainstBound], float]) -> Estimate:
    """The mean error at a parameter's highest value, less that at its lowest."""
    values = [value(x) for x in rows]
    high, low = (
        average([x.scaled_error for x in rows if value(x) == end])
        for end in (max(values), min(values))
    )
    return difference(high, low)


def _on_growing_demand(rows: Sequence[AgainstBound], solved: Sequence[TrueGap]) -> Iterator[Claim]:
    yield from _errors("6.1, against (33) and (34)", rows, ("2.1%", "6.7%", "0.2%"))
    least, count, most = (
        int(np.sum(ends > _LARGE)) for ends in np.array([x.scaled_error for x in rows]).T[[1, 0, 2]]
    )
    yield Claim(
        "6.1: instances with an error above 5%",
        "26",
        f"{count:,} ({least:,} to {most:,})",
        verdict_on("26", Estimate(count, least, most)),
        "From this opening the mean error is itself close to the threshold.",
    )
    yield _rise(
        "6.1: error at the highest e, less that at the lowest",
        _effect_of(rows, lambda x: x.instance.e),
        "The bound leaves out the penalty on costs paid from cash.",
    )
    yield _rise(
        "6.1: error at the highest r, less that at the lowest",
        _effect_of(rows, lambda x: x.instance.r),
        "It also leaves out the interest that they forgo.",
    )
    excess = average([x.lead_all_paid for x in solved]).mean
    gap = average([x.solver_gap_all_paid for x in solved]).mean
    errors = {x.instance: x.scaled_error for x in rows}
    yield _rise(
        "6.1: error against the bound, less that against the optimum",
        average([difference(errors[x.instance], x.lead_all_paid) for x in solved]),
        f"With all orders paid for, the policy is {span(excess, gap)} above the optimum.",
    )


def _on_falling_demand(rows: Sequence[AgainstBound]) -> Iterator[Claim]:
    yield from _errors("6.1, Table 2, against C_L", rows, ("2.87%", "8.20%", "0.21%"))
    yield _rise(
        "6.1, Table 2: error at the highest σ, less that at the lowest",
        _effect_of(rows, lambda x: x.instance.sd),
        "More spread means more cost paid from cash, and more stock left when demand falls.",
    )


def _on_older_policies(results: Results) -> Iterator[Claim]:
    base, constrained = (results.penalties[OPENING][name] for name in RIVALS)
    low, high = f"e = {PENALTIES[0]:.1%}", f"e = {PENALTIES[-1]:.1%}"
    yield _rise(
        f"6.2: base-stock's extra cost at {high}, less that at {low}",
        difference(base[-1], base[0]),
        f"d falls away from S as e rises. The extra cost reaches {base[-1].mean:.1%}.",
    )
    yield _rise(
        f"6.2: cash-constrained's extra cost at {low}, less that at {high}",
        difference(constrained[0], constrained[-1]),
        "It refuses a default that is cheaper than the backlog.",
    )
    richer = "A longer m leaves cash to spare, and then all three policies order up to S."
    cases = (
        ("m", (4, 1), "base-stock", richer),
        ("m", (4, 1), "cash-constrained", richer),
        ("n", (1, 4), "base-stock", "Penalties swell the cost of which this is a share."),
        ("n", (1, 4), "cash-constrained", "Cash is short as demand grows, and a backlog builds."),
    )
    for symbol, terms, name, reason in cases:
        yield _rise(
            f"6.2: {name}'s extra cost at {symbol} = 4, less that at 1 (e = {SECTION_6_2.e:.1%})",
            difference(results.longer_terms[terms][name], results.longer_terms[1, 1][name]),
            reason,
        )


def _on_terms(results: Results) -> Iterator[Claim]:
    steady, fixed = results.terms[OPENING], results.terms_books_fixed
    for first, last, printed in ((0, 3, "5%"), (3, 6, "2%")):
        yield _figure(
            f"6.3: saving from m = {first} to {last}, at n = 3",
            printed,
            steady.saving(first, last),
            "It depends on the opening cash, and on what is held fixed: with the opening books "
            f"as at m = 3 it is {fixed.saving(first, last).mean:.0%}.",
        )
    yield _rise(
        "6.3: saving from m = 2 to 3, less that from 3 to 4",
        difference(steady.saving(2, 3), steady.saving(3, 4)),
        "Once cash covers the bills, more time earns only r, not e.",
    )
    yield _rise(
        "6.3: cost of n = 3 to 4, less that of 2 to 3, at m = 3",
        difference(steady.increase(3, 4), steady.increase(2, 3)),
        "Once cash runs short, more waiting costs e, not r.",
    )
