"""The story of a run in short sentences: its shocks, defaults, holds and failures."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from chainsim.core.errors import listing
from chainsim.core.numerals import number
from chainsim.network.loading import network_of
from chainsim.network.network import Network
from chainsim.network.shocks import TimedShock
from chainsim.pictures.animation.timeline import Detail, Mark, News, Party, Table, Timeline
from chainsim.results.records import Record
from chainsim.scenario.scenario import Scenario
from chainsim.scenario.units import Calendar

Flags = NDArray[np.bool_]  # by firm and period

_MOST_NAMED = 3


def opening(run: Timeline) -> str:
    """What to say before anything has happened."""
    if run.folds or not run.detail:
        return "Suppliers are on the left, and customers on the right. No firm is in trouble."
    if any(route.has_goods for route in run.routes):
        return "Goods move towards the customers. The money for them comes back later."
    return "Each firm pays what it can of its debts, out of what it has been paid."


def step_of(calendar: Calendar) -> str:
    """The word for a period in "3 weeks ago"."""
    return {1.0: "day", 7.0: "week"}.get(calendar.period_days or 0, "period")


def marks_of(scenario: Scenario, numbers: dict[str, int], periods: int) -> list[Mark]:
    marks = []
    for shock in network_of(scenario).timetable:
        is_once = shock.kind in ("cash-loss", "bankruptcy")
        end = shock.start if is_once else min(shock.end, periods)
        label = "demand shock" if shock.kind == "demand" else shock.kind.replace("-", " ")
        marks.append(Mark(numbers[shock.party], shock.start, end, label))
    return sorted(marks)


def news_of(
    scenario: Scenario, parties: list[Party], closes: Table, detail: Detail | None
) -> list[News]:
    """In order of time, and within a period the gravest first, and then along the chain."""
    names = [party.name for party in parties]
    failed, held, late = (closes[x] > 0 for x in ("bankrupt", "on_hold", "past_grace"))
    owing = closes["overdue"] > 0
    blamed = {
        (x.firm, x.start): names[x.chain[-2].party]
        for x in (detail.spells if detail else ())
        if len(x.chain) > 1
    }
    defaults = [
        x._replace(
            text=f"{x.text[:-1]}, because {blamed[x.party, x.period]} has not paid it on time."
        )
        if x.is_default and (x.party, x.period) in blamed
        else x
        for x in _told(_starts(late), names, "defaults", "default", is_default=True)
    ]
    kinds = [
        (x for shock in network_of(scenario).timetable for x in _shock_news(shock, names, failed)),
        _told(_starts(failed), names, "goes bankrupt", "go bankrupt"),
        defaults,
        _told(_starts(held), names, "is put on hold", "are put on hold"),
        _told(_ends(late) & ~failed & ~owing, names, "has caught up", "have caught up"),
        _told(
            _ends(late) & ~failed & owing, names, "is back within grace", "are back within grace"
        ),
        detail.notices if detail else (),
        _scheduled_news(network_of(scenario), failed),
    ]
    places = [(party.x, party.y) for party in parties]
    news = [x for kind in kinds for x in sorted(kind, key=lambda x: places[x.party])]
    return sorted((x for x in news if x.period <= late.shape[1]), key=lambda x: x.period)


def notices_of(record: Record, numbers: dict[str, int]) -> list[News]:
    """What only the full record tells: caps as they start to bind, withdrawals and netting."""
    capped = {x[:4] for x in record.limits}
    starts: dict[tuple[int, str, str], list[str]] = {}
    for period, firm, kind, party in sorted(capped):
        if (period - 1, firm, kind, party) not in capped:
            starts.setdefault((period, firm, kind), []).append(party)
    news = [
        News(
            period, f"{firm} limits its {kind}s to {listing(parties)}.", numbers[firm], False, True
        )
        for (period, firm, kind), parties in starts.items()
    ]
    netted: dict[int, list[tuple[str, float]]] = {}
    for period, kind, source, target, _, amount in record.events:
        if kind == "withdrawal":
            text = f"Orders from {source} that had not yet reached {target} are withdrawn."
            news.append(News(period, text, numbers[source]))
        elif kind == "netting":
            netted.setdefault(period, []).append((source, amount))
    for period, bills in netted.items():
        text = f"Netting cancels {number(sum(x for _, x in bills))} of bills between firms."
        news.append(News(period, text, numbers[bills[0][0]]))
    return list(dict.fromkeys(news))


def _scheduled_news(network: Network, failed: Flags) -> Iterator[News]:
    """Told only of a few firms, since they would drown the story of many."""
    firms = [(row, x) for row, x in enumerate(network.firms.values()) if x.schedule.sums]
    for row, firm in firms if len(firms) <= _MOST_NAMED else ():
        for period, sums in firm.schedule.sums.items():
            # A firm that fails at a close has already met that period's sums.
            has_failed = period == firm.shocks.fails_at or failed[row, : period - 1].any()
            for x in () if has_failed else sums:
                verb = "receives" if x.comes_in else "is due to pay"
                yield News(period, f"{firm.name} {verb} {x.name}, {x.amount:,.10g}.", row)


def _starts(flags: Flags) -> Flags:
    return np.diff(flags.astype(np.int8), axis=1, prepend=0) > 0


def _ends(flags: Flags) -> Flags:
    return np.diff(flags.astype(np.int8), axis=1, prepend=0) < 0


def _told(
    happens: Flags, names: list[str], one: str, many: str, is_default: bool = False
) -> Iterator[News]:
    for column in np.flatnonzero(happens.any(axis=0)).tolist():
        firms = np.flatnonzero(happens[:, column]).tolist()
        if len(firms) > _MOST_NAMED:
            yield News(column + 1, f"{len(firms):,} firms {many}.", firms[0])
        else:
            yield from (News(column + 1, f"{names[x]} {one}.", x, is_default) for x in firms)


def _shock_news(shock: TimedShock, names: list[str], failed: Flags) -> Iterator[News]:
    name, party = shock.party, names.index(shock.party)
    if shock.kind == "bankruptcy" and party < len(failed):
        return  # a firm's failure is told from its books
    begins, ends = {
        "payment-stop": (f"{name} stops paying.", f"The payment stop at {name} ends."),
        "outage": (
            f"{name} can ship only {number(shock.amount)} a period."
            if shock.amount
            else f"{name} stops shipping.",
            f"The outage at {name} ends.",
        ),
        "demand": (
            f"Demand from {name} is multiplied by {shock.factor or 0:g}.",
            f"Demand from {name} is back to normal.",
        ),
        "cash-loss": (f"{name} loses {shock.amount or 0:,.10g} of cash.", None),
        "bankruptcy": (f"{name} goes bankrupt.", None),
    }[shock.kind]
    yield News(shock.start, begins, party)
    if ends:
        yield News(shock.end + 1, ends, party)
