"""Each variant beside the base, for a network."""

import math

from chainsim.reports.content import Block, Cell, Number, Paragraph, Table
from chainsim.reports.figures import Rounding, count, ends, share
from chainsim.reports.network.risk import NetworkCase
from chainsim.reports.wording import in_words, sentences


def beside_the_base(name: str, base: NetworkCase, variants: dict[str, NetworkCase]) -> list[Block]:
    """`name` is that of the base."""
    if not variants:
        return []
    every = [base, *variants.values()]
    is_sampled = any(x.futures > 1 for x in every)
    gains = [x.changes["final_working_capital"].mean for x in variants.values()]
    money, fails = (
        Rounding.to_suit([0, *gains]),
        any(x.measures["bankruptcies"].mean for x in every),
    )
    defaults = [x.changes["default_probability"] for x in variants.values()]
    rates = [x.measures["fill_rate"].mean for x in every]
    columns: dict[str, list[Cell]] = {
        "Case": [name, *variants],
        "Firms that miss a payment": [count(x.measures["defaults"].mean) for x in every],
        "Change": [None, *(_change(x.mean) for x in defaults)],
        "95% interval": [None, *(ends(x, _change) for x in defaults)],
        "Firms that go bankrupt": [
            count(x.measures["bankruptcies"].mean) if fails else None for x in every
        ],
        "Orders shipped at once": [None if math.isnan(x) else share(x) for x in rates],
        "Gain or loss by the end": [None, *map(money.change, gains)],
    }
    note = (
        "Gain or loss is the change in all the firms' working capital (net cash, stock and what "
        "they are owed, less what they owe), and includes any money put in."
    )
    text = sentences(
        f"A variant is a change to the scenario{', tried on the same futures' * is_sampled}.",
        _best_and_worse(base, variants),
    )
    table = Table.of_columns("Each variant beside the base", dict(columns), note)
    return [Paragraph(text, "Variants."), table]


def _change(firms: float) -> Number:
    return count(firms)._replace(is_change=True)


def _best_and_worse(base: NetworkCase, variants: dict[str, NetworkCase]) -> str:
    changes = {x: y.changes["default_probability"] for x, y in variants.items()}
    clear = {x: y.mean for x, y in changes.items() if y.excludes_zero or (y.low is None and y.mean)}
    if not clear:
        return "None clearly changes how many firms miss a payment."
    least = min(clear.values())
    best = [x for x, y in clear.items() if y == least]
    worse = [f'"{x}"' for x, y in clear.items() if y > 0]
    named = in_words([f'"{x}"' for x in best])
    return sentences(
        f"The fewest firms miss a payment with {named}: "
        f"{count(variants[best[0]].measures['defaults'].mean)}, against "
        f"{count(base.measures['defaults'].mean)}." * (least < 0),
        f"More firms miss one with {in_words(worse)}." * bool(worse),
    )
