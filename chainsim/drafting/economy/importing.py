"""A scenario of synthetic firms, from an input-output table."""

from collections.abc import Mapping
from dataclasses import fields
from pathlib import Path
from typing import Any

from chainsim.core import limits
from chainsim.core.errors import InputError, check_whole, suggest
from chainsim.drafting.draft_text import render
from chainsim.drafting.economy.assumptions import Assumptions
from chainsim.drafting.economy.parties import Parties
from chainsim.drafting.economy.trade import draw_trade
from chainsim.scenario import storage
from chainsim.scenario.scenario import FORMAT, Scenario
from chainsim.system.files import PathLike, check_unused, output_path
from chainsim.system.garbage import collector_paused
from chainsim.tables import Economy, read_economy
from chainsim.tables.asking import Ask


def import_economy(
    table: PathLike,
    output: PathLike,
    firms: int,
    out: PathLike | None = None,
    *,
    critical: PathLike | None = None,
    stock: PathLike | None = None,
    keys: Mapping[str, Any] | None = None,
    ask: Ask | None = None,
    **assumed: Any,
) -> Scenario:
    r"""Make synthetic firms whose trade adds up to an input-output table. A period is a week.

    Args:
        table: The file of a year's flows between sectors, with sellers in rows.
        output: The file of each sector's output in that year.
        firms: How many to make, and at least two for each sector.
        out: A new file to write the scenario to, with comments on what was assumed. The parties
            and links go into CSV files beside it.
        critical: A file like `table` that rates from 0 to 1 how much each sector needs each input.
            Without it, every input can be had outside.
        stock: A file of the days of stock that each sector keeps, in place of `stock_days`.
        keys: How to read the files "flows", "output", "critical" and "stock", such as
            {"output.column": "Total", "decimal": ","}.
        ask: As for `inspect`.
        **assumed: What the tables do not say, named like the flags in docs/networks.md: `periods`,
            `seed`, `size_tail`, `inputs`, `sellers`, `terms`, `customer_terms`, `lead_time`,
            `margin`, `overhead`, `cash_days`, `cash_spread`, `stock_days`, `spare_capacity`,
            `critical_from`, `switch_after`, `outside_lead_time`, `outside_premium`, `fails_after`,
            `recovery` and `demand_sd`.

    Returns:
        A `Scenario` in its steady state. Each firm's `group` is its sector.

    Example:
        >>> import chainsim
        >>> from pathlib import Path
        >>> _ = Path("flows.csv").write_text(",farms,mills\nfarms,10,40\nmills,20,5\n")
        >>> _ = Path("output.csv").write_text("sector,output\nfarms,100\nmills,100\n")
        >>> list(chainsim.import_economy("flows.csv", "output.csv", 4, terms="4 weeks").firms)
        ['farms_1', 'farms_2', 'mills_1', 'mills_2']
    """
    known = [field.name for field in fields(Assumptions)]
    for key in (key for key in assumed if key not in known):
        raise InputError(f"unknown keyword {key!r}; {suggest(key, known)}")
    files = {"flows": table, "output": output, "critical": critical, "stock": stock}
    return imported(files, firms, out, keys, ask, Assumptions(**assumed))[0]


def imported(
    files: Mapping[str, PathLike | None],
    firms: int,
    out: PathLike | None,
    keys: Mapping[str, Any] | None,
    ask: Ask | None,
    assumed: Assumptions,
) -> tuple[Scenario, Economy]:
    check_whole("firms", firms, 1, limits.PARTIES)
    if out is not None:
        check_unused(output_path(out))  # before any question is asked
    economy = read_economy({x: Path(y) for x, y in files.items() if y is not None}, keys, ask)
    _check_links(firms, assumed)
    shape = assumed.size_tail, assumed.inputs, assumed.sellers, assumed.seed
    trade = draw_trade(economy.output, economy.flows, firms, *shape)
    with collector_paused(keeps_much=True):
        written = Parties(economy, trade, assumed).keys()
        scenario = Scenario(**written)
        if out is not None:
            check_unused(path := output_path(out))  # again, as the questions may have taken long
            comments = render(assumed.comments(economy), ()) + "\n"
            storage.write({"format": FORMAT} | written, path, Path(), True, comments)
    return scenario, economy


def _check_links(firms: int, assumed: Assumptions) -> None:
    """Before the draws, which could fill the memory."""
    if (least := round(firms * assumed.inputs * assumed.sellers)) > limits.LINKS:
        raise InputError(
            f"firms x inputs x sellers is {least:,}, past the limit of {limits.LINKS:,} links"
        )
