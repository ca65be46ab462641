"""The tables of docs/paper.md. Each stands between <!-- NAME --> and <!-- end -->."""

import re
from collections.abc import Callable, Sequence

import numpy as np
from claims import all_claims
from curves import PENALTIES, RIVALS
from instances import OPENINGS, Opening
from measuring import AgainstBound, TrueGap
from studies import Results
from summing import average, is_near_zero, markdown, percent, span

from chainsim.results.estimates import Estimate, mean_of


def filled(page: str, results: Results) -> str:
    tables = {
        "sizes": _sizes(results),
        "claims": markdown(
            ("Section and claim", "Paper", "Ours", "Verdict", "Why"), all_claims(results)
        ),
        "terms": _by_terms(results),
        "optimum": _true_gaps(results),
        "openings": _by_opening(results),
    }
    return re.sub(
        r"<!-- (\w+) -->\n.*?<!-- end -->",
        lambda found: f"<!-- {found[1]} -->\n{tables[found[1]]}\n<!-- end -->",
        page,
        flags=re.DOTALL,
    )


def _sizes(results: Results) -> str:
    main, size, sample = results.main, results.size, results.by_opening[OPENINGS[0]]
    rows = [
        ("Bounds and Assumption 1, growing demand", len(main.growing), len(sample.growing)),
        ("Bounds, Table 2's demand", len(main.falling), len(sample.falling)),
        ("Optimum, growing demand", len(main.solved), len(sample.solved)),
        ("Optimum, Table 2's demand", len(results.solved_falling), 0),
    ]
    return markdown(
        ("Study", "Instances", "Instances for each opening", "Replications of each"),
        [(name, f"{a:,}", f"{b:,}" if b else "-", f"{size.replications:,}") for name, a, b in rows]
        + [("Figures 4 and 5", "-", "-", f"{size.curve_replications:,}")],
    )


def _error(rows: Sequence[AgainstBound]) -> str:
    return percent(average([x.scaled_error for x in rows])) if rows else "-"


def _failures(rows: Sequence[AgainstBound]) -> str:
    count = sum(x.scaled_error.mean < 0 and x.scaled_error.excludes_zero for x in rows)
    return f"{count:,} of {len(rows):,}"


def _by_terms(results: Results) -> str:
    growing, falling, rows = results.main.growing, results.main.falling, []
    for terms in sorted({(x.instance.m, x.instance.n) for x in growing}):
        cells = []
        for every in (growing, falling):
            some = [x for x in every if (x.instance.m, x.instance.n) == terms]
            cells += [_error(some), str(sum(map(is_near_zero, some))), _failures(some)]
        rows.append((*map(str, terms), *cells))
    columns = ("Near zero", "No bound")
    return markdown(("m", "n", "Growing demand", *columns, "Table 2", *columns), rows)


def _sample_mean(estimates: Sequence[Estimate]) -> str:
    """The interval allows for which instances were drawn, as well as for their demand."""
    means = np.array([x.mean for x in estimates])
    return percent(mean_of(means) if len(means) > 1 else estimates[0])


def _true_gaps(results: Results) -> str:
    rows = []
    for demand, solved in (("Growing", results.main.solved), ("Table 2", results.solved_falling)):
        counts = {
            "as (9)": [(x.lead, x.solver_gap) for x in solved],
            "all orders paid": [(x.lead_all_paid, x.solver_gap_all_paid) for x in solved],
        }
        for count, pairs in counts.items():
            leads, gaps = zip(*pairs, strict=True)
            worst = max(pairs, key=lambda pair: pair[0].mean + pair[1].mean)
            largest = span(worst[0].mean, worst[1].mean)
            rows.append((demand, count, _sample_mean(leads), _sample_mean(gaps), largest))
    header = (
        "Demand",
        "Costs counted",
        "Above the best policy found",
        "Solver's gap",
        "Worst instance",
    )
    return markdown(header, rows)


def _excess(solved: Sequence[TrueGap]) -> str:
    lead = average([x.lead for x in solved]).mean
    return span(lead, average([x.solver_gap for x in solved]).mean)


def _by_opening(results: Results) -> str:
    beds, terms = results.by_opening, results.terms
    rows: dict[str, Callable[[Opening], str]] = {
        "Mean error, growing demand": lambda x: _error(beds[x].growing),
        "Largest error": lambda x: percent(max(y.scaled_error for y in beds[x].growing)),
        "Least error": lambda x: percent(min(y.scaled_error for y in beds[x].growing)),
        "Mean error, Table 2": lambda x: _error(beds[x].falling),
        "No bound, both test beds": lambda x: _failures(beds[x].growing + beds[x].falling),
        "Above the optimum, as (9)": lambda x: _excess(beds[x].solved),
        "Assumption 1, on cost": lambda x: percent(average([y[0] for y in beds[x].assumption])),
        "Assumption 1, on working capital": lambda x: percent(
            average([y[1] for y in beds[x].assumption])
        ),
        f"Base-stock's extra cost, e = {PENALTIES[-1]:.1%}": lambda x: percent(
            results.penalties[x][RIVALS[0]][-1]
        ),
        f"Cash-constrained's, e = {PENALTIES[0]:.1%}": lambda x: percent(
            results.penalties[x][RIVALS[1]][0]
        ),
        "Saving from m = 0 to 3": lambda x: percent(terms[x].saving(0, 3)),
        "Saving from m = 3 to 6": lambda x: percent(terms[x].saving(3, 6)),
        "Cost of n = 0 to 6": lambda x: percent(terms[x].increase(0, 6)),
    }
    header = ("", *(str(x).capitalize() for x in OPENINGS))
    return markdown(header, [(name, *map(cell, OPENINGS)) for name, cell in rows.items()])
