"""Each variant beside the base, for one firm."""

from chainsim.reports.content import Block, Cell, Number, Paragraph, Table
from chainsim.reports.figures import Rounding, ends, on_unknown, share
from chainsim.reports.firm.cash import FirmCash
from chainsim.reports.variant_runs import gain_or_loss
from chainsim.reports.wording import quoted, sentences

_MOST_TOLD = 3  # variants that get a sentence, and a line in the chart


def beside_the_base(
    name: str, base: FirmCash, variants: dict[str, FirmCash], money: Rounding
) -> list[Block]:
    """For the first page. `name` is that of the base."""
    if not variants:
        return []
    every = [base, *variants.values()]
    is_sampled = any(x.is_sampled for x in every)

    def change(cash: FirmCash, measure: str) -> Cell:
        return None if cash is base else money.change(cash.changes[measure].mean)

    def happens(chance: float) -> Cell:
        return share(chance) if is_sampled else "Yes" if chance else "No"

    def headroom(cash: FirmCash, net_cash: float, applies: bool) -> Cell:
        return money(cash.headroom(net_cash)) if applies and cash.chance_of_failing < 1 else None

    has_line, fails = (
        any(x.setup.line_limit for x in every),
        any(x.chance_of_failing for x in every),
    )
    missing = "Chance of missing a payment" if is_sampled else "Misses a payment"
    columns: dict[str, list[Cell]] = {
        "Case": [name, *variants],
        missing: [happens(_chance(x)) for x in every],
        "Goes bankrupt": [happens(x.chance_of_failing) if fails else None for x in every],
        "Lowest net cash": [money(x.lowest) for x in every],
        "Likeliest time" if is_sampled else "When": [x.time.label(x.lowest_period) for x in every],
        "Least headroom": [headroom(x, x.lowest, has_line) for x in every],
        "Headroom in a bad future": [headroom(x, x.bad_lowest, is_sampled) for x in every],
        "Gain or loss": [change(x, "final_working_capital") for x in every],
    }
    idle = [x for x, y in variants.items() if not any(_moved(y))]
    note, told = (
        gain_or_loss(fails),
        most_telling({x: variants[x] for x in variants if x not in idle}),
    )
    text = sentences(
        f"A variant is a change to the base plan{', tried on the same futures' * is_sampled}.",
        *(_told(x, variants[x], base, money) for x in variants if x in told),
        f"With {quoted(idle)}, the lowest cash and the risk of a miss stay the same." * bool(idle),
    )
    table = Table.of_columns("Each variant beside the base", columns, note)
    return [Paragraph(text, "Variants."), table]


def most_telling(variants: dict[str, FirmCash]) -> list[str]:
    """The few that move the chance of a miss most, and then the lowest cash."""
    return sorted(variants, key=lambda x: _moved(variants[x]), reverse=True)[:_MOST_TOLD]


def _moved(cash: FirmCash) -> list[float]:
    return [abs(cash.changes[x].mean) for x in ("default_probability", "lowest_net_cash")]


def how_sure(variants: dict[str, FirmCash], base: FirmCash, money: Rounding) -> list[Block]:
    """Each change from the base, with its interval."""
    if not any(x.is_sampled for x in (base, *variants.values())) or not variants:
        return []

    measures = {
        "Chance of missing a payment": ("default_probability", _points),
        "Lowest net cash": ("lowest_net_cash", money.change),
        "Working capital at the end": ("final_working_capital", money.change),
    }
    rows = [
        (name, title, write(cash.changes[key].mean), ends(cash.changes[key], write))
        for name, cash in variants.items()
        for title, (key, write) in measures.items()
    ]
    header = "Variant", "Figure", "Change", "95% interval"
    note = "Changes in a chance are in percentage points. An interval across zero may be no change."
    return [Table("", header, rows, sentences(note, on_unknown(row[-1] for row in rows)))]


def _points(change: float) -> Number:
    return share(change)._replace(is_change=True)


def _chance(cash: FirmCash) -> float:
    return cash.measures["default_probability"].mean


def _told(name: str, cash: FirmCash, base: FirmCash, money: Rounding) -> str:
    lowest, risk = cash.changes["lowest_net_cash"], cash.changes["default_probability"]
    moved = money.alone(abs(lowest.mean))
    low = f"{moved} {'higher' if lowest.mean > 0 else 'lower'}" if moved.value else "the same"
    if not (cash.is_sampled or base.is_sampled):
        missing = f"{'a' if cash.misses else 'no'} payment is missed"
    elif not risk.mean:
        missing = f"the chance of a miss stays at {share(_chance(cash))}"
    else:
        way = "rises" if risk.mean > 0 else "falls"
        doubt = "" if risk.excludes_zero else ", a change too small to be sure of"
        missing = f"the chance of a miss {way} to {share(_chance(cash))}{doubt}"
    return f'With "{name}", the lowest cash is {low}, and {missing}.'
