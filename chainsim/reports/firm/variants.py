"""Each variant beside the base, for one firm."""

from chainsim.reports.content import Block, Cell, Number, Paragraph, Table
from chainsim.reports.figures import Rounding, ends, share
from chainsim.reports.firm.cash import FirmCash
from chainsim.reports.variant_runs import MOST_TOLD
from chainsim.reports.wording import sentences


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

    columns: dict[str, list[Cell]] = {
        "Case": [name, *variants],
        "Chance of missing a payment" if is_sampled else "Misses a payment": [
            share(_chance(x)) if is_sampled else "Yes" if x.misses else "No" for x in every
        ],
        "Lowest net cash": [money(x.lowest) for x in every],
        "Least headroom": [money(x.headroom(x.lowest)) for x in every],
        "Headroom in a bad future": [
            money(x.headroom(x.bad_lowest)) if is_sampled else None for x in every
        ],
        "Gain or loss by the end": [change(x, "final_working_capital") for x in every],
    }
    if not any(x.setup.line_limit for x in every):
        del columns["Least headroom"]
    note = (
        "Gain or loss is the change in working capital (net cash, stock and what the firm is "
        "owed, less what it owes), and includes any money put in."
    )
    told = sorted(variants, key=lambda x: -abs(variants[x].changes["default_probability"].mean))
    text = sentences(
        f"A variant is a change to the plan{', tried on the same futures' * is_sampled}.",
        *(_told(x, variants[x], base, money) for x in variants if x in told[:MOST_TOLD]),
    )
    table = Table.of_columns("Each variant beside the base", dict(columns), note)
    return [Paragraph(text, "Variants."), table]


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
    header = "Variant", "Figure", "Change from the base", "95% interval"
    note = "Changes in a chance are in percentage points. An interval across zero may be no change."
    return [Table("How sure each change is", header, rows, note, text_columns=2)]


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
