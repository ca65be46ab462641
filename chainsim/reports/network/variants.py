"""Each variant beside the base, for a network."""

import math

from chainsim.reports.content import Block, Cell, Number, Paragraph, Table
from chainsim.reports.figures import Rounding, count, counting, ends, on_unknown, share
from chainsim.reports.network.risk import NetworkCase
from chainsim.reports.variant_runs import gain_or_loss
from chainsim.reports.wording import quoted, sentences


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
    rates: list[Cell] = [
        None if math.isnan(y := x.measures["fill_rate"].mean) else share(y) for x in every
    ]
    firms = counting(x.measures[y].mean for x in every for y in ("defaults", "bankruptcies"))

    def change(value: float) -> Number:
        return firms(value)._replace(is_change=True)

    columns: dict[str, list[Cell]] = {
        "Case": [name, *variants],
        "Firms that miss a payment": [firms(x.measures["defaults"].mean) for x in every],
        "Change": [None, *(change(x.mean) for x in defaults)],
        "95% interval": [None, *(ends(x, change) for x in defaults)],
        "Firms that go bankrupt": [
            firms(x.measures["bankruptcies"].mean) if fails else None for x in every
        ],
        "Orders shipped at once": rates if len(set(rates)) > 1 else [],
        "Gain or loss, all firms": [None, *map(money.change, gains)],
    }
    note = sentences(gain_or_loss(fails), on_unknown(columns["95% interval"]))
    text = sentences(
        f"A variant is a change to the base scenario{', tried on the same futures' * is_sampled}.",
        _best_and_worse(base, variants),
    )
    table = Table.of_columns("Each variant beside the base", columns, note)
    return [Paragraph(text, "Variants."), table]


def _best_and_worse(base: NetworkCase, variants: dict[str, NetworkCase]) -> str:
    changes = {x: y.changes["default_probability"] for x, y in variants.items()}
    clear = {x: y.mean for x, y in changes.items() if y.excludes_zero or (y.low is None and y.mean)}
    if not clear:
        return "None clearly changes how many firms miss a payment."
    least = min(clear.values())
    best = [x for x, y in clear.items() if y == least]
    worse = [x for x, y in clear.items() if y > 0]
    return sentences(
        f"The fewest firms miss a payment with {quoted(best)}: "
        f"{count(variants[best[0]].measures['defaults'].mean)}, against "
        f"{count(base.measures['defaults'].mean)}." * (least < 0),
        f"More firms miss one with {quoted(worse)}." * bool(worse),
    )
