"""Who misses a payment, and why."""

from collections import Counter

from chainsim.analysis.contagion import Contagion, Risk
from chainsim.reports.content import Block, Cell, Paragraph, Section, Table
from chainsim.reports.figures import Rounding, ends, share
from chainsim.reports.network.risk import NetworkRisk
from chainsim.reports.wording import WORKING_CAPITAL, cut_note, in_words, sentences

MOST_FIRMS = 20
_MOST_STEPS = 5
_CAUSES = {
    "contagion": "because a debtor had not paid",
    "trade": "through lost supplies or sales",
    "own": "through troubles of their own",
}


def why(risk: NetworkRisk) -> list[Block]:
    """For the first page."""
    if risk.study is None or not risk.at_risk or not (struck := _in_order(risk.study)):
        return []
    study, time = risk.study, risk.time
    name, first = next(iter(struck.items()))
    kinds = Counter(x.cause for x in struck.values())
    parts = [f"{kinds[x]:,} {text}" for x, text in _CAUSES.items() if kinds[x]]
    tally = f": {in_words(parts)}" if len(parts) > 1 else f", all {_CAUSES[first.cause or 'own']}"
    future = (
        f"In future number {study.replication:,}, as an example, the" if risk.is_sampled else "The"
    )
    text = sentences(
        f"{future} first to miss a payment is {name}, {time.during(first.first_overdue or 1)}: "
        f"{_reason(name, first, risk)}.",
        _longest_chain(study),
        f"{len(struck):,} firms miss one{tally}." * (len(struck) > 1),
    )
    return [Paragraph(text, "Why.")]


def _in_order(study: Contagion) -> dict[str, Risk]:
    struck = [(x, y) for x, y in study.firms.items() if y.first_overdue]
    return dict(sorted(struck, key=lambda x: x[1].first_overdue or 0))


def _reason(name: str, found: Risk, risk: NetworkRisk) -> str:
    if found.caused_by:
        return f"{found.caused_by} had not paid it"
    if found.cause == "trade":
        return "it had lost supplies or sales"
    shocks, period = risk.time.network.firms[name].shocks, found.first_overdue or 0
    if period in shocks.payment_stops:
        return "the scenario has it stop paying"
    if shocks.fails_at is not None and shocks.fails_at <= period:
        return "the scenario has it go bankrupt"
    # Without a shock of its own, such a firm would have missed the payment in any case.
    if risk.has_shocks and not (found.without_shocks.mean or risk.time.network.warm_up):
        return "a shock struck the firm itself"
    return "its own cash ran short"


def _longest_chain(study: Contagion) -> str:
    if len(chain := max(study.chains, key=len, default=[])) < 3:
        return ""
    start, *rest = chain
    return f"Unpaid bills pass from {start} to {in_words(rest, _MOST_STEPS)}, in turn."


def who_and_why(risk: NetworkRisk) -> list[Section]:
    if risk.study is None or not risk.at_risk:
        return []
    study, time, names = risk.study, risk.time, risk.at_risk[:MOST_FIRMS]
    found = [study.firms[name] for name in names]
    money = Rounding.to_suit([0, *(x.loss.mean for x in found)]).coarser
    fails = any(x.bankruptcy_probability.mean for x in found)

    def chance(value: float) -> Cell:
        return share(value) if risk.is_sampled else "Yes" if value else "No"

    columns: dict[str, list[Cell]] = {
        "Firm": list(names),
        "Why": [
            _reason(x, y, risk) if y.cause else "no miss in that future"
            for x, y in zip(names, found, strict=True)
        ],
        "First miss": [time.label(x.first_overdue) if x.first_overdue else None for x in found],
        "Chance of a miss": [
            share(x.default_probability.mean) if risk.is_sampled else None for x in found
        ],
        "95% interval": [ends(x.default_probability, share) * risk.is_sampled for x in found],
        "Without the shocks" if risk.is_sampled else "A miss without the shocks": [
            chance(x.without_shocks.mean) if risk.has_shocks else None for x in found
        ],
        "Goes bankrupt": [chance(x.bankruptcy_probability.mean) if fails else None for x in found],
        "Loss from the shocks": [money(x.loss.mean) if risk.has_shocks else None for x in found],
    }
    note = sentences(
        cut_note(len(names), len(risk.at_risk), "likeliest firms to miss one"),
        f"The cause and the time are those of future number {study.replication:,}. The other "
        f"figures are over all {risk.futures:,}." * risk.is_sampled,
        f"The loss is in working capital at the end: {WORKING_CAPITAL}. Below zero is a gain."
        * risk.has_shocks,
    )
    table = Table.of_columns("", columns, note)
    return [Section("Who misses a payment, and why", "Who and why", [table])]
