"""The terms that lead from the dates of some invoices to their due dates."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from datetime import date, timedelta
from functools import cache
from statistics import median_low

from chainsim.scenario.terms import parse_terms
from chainsim.tables import OpenInvoice
from chainsim.tables.calendar_terms import CalendarTerms, net, parse_calendar_terms

_LATEST = 12  # terms change, and it is today's that count
_LONGEST_DAYS = 365
_MOST_IN_A_MIX = 4


def terms_shown(invoices: Iterable[OpenInvoice], stated: str | None) -> str | None:
    """Those that explain most of the latest invoices. The `stated` ones win a tie."""
    dated = sorted((x.issued, x.due) for x in invoices if x.issued)[-_LATEST:]
    if not dated:
        return None
    days = [max((due - issued).days, 0) for issued, due in dated]

    def explained(terms: str) -> int:
        steps = _steps(terms)
        return sum(steps.due(issued) == due for issued, due in dated)

    best = max(_candidates(dated, days, stated), key=explained)
    return best if 2 * explained(best) >= len(dated) else f"net {median_low(days)}"


def _candidates(
    dated: Sequence[tuple[date, date]], days: list[int], stated: str | None
) -> list[str]:
    """The likeliest first, since a single invoice fits many."""
    commonest = Counter(days).most_common(1)[0][0]
    plain = [f"net {commonest}"]
    on_calendar = ["end of month"]
    for count in (30, 60, 90, 45, 15):
        on_calendar += [f"end of month then {count} days", f"{count} days then end of month"]
    on_calendar.append("end of month then 1 day then end of month")
    if len({issued for issued, _ in dated}) > 2:
        day = Counter(due.day for _, due in dated).most_common(1)[0][0]
        on_calendar += [f"end of month then {x} then day {day}" for x in ("1 day", "32 days")]
        on_calendar += [f"end of month then {count} days" for count in (7, 10, 14, 20, 75, 120)]
    is_round = commonest % 15 == 0 or commonest in (7, 10, 14, 21, 28)
    given = [stated] if stated and len(parse_terms(stated)) == 1 else []
    return given + (plain + on_calendar if is_round else on_calendar + plain)


@cache
def _steps(terms: str) -> CalendarTerms:
    return parse_calendar_terms(terms) or net(round(parse_terms(terms)[0].net.count))


def days_of(terms: str) -> float:
    """The mean wait for an invoice of the middle of a month."""
    issued = date(2001, 3, 16)
    return sum(
        x.share * ((x.steps.due(issued) - issued).days if x.steps else x.net.count)
        for x in parse_terms(terms)
    )


@cache
def days_open(terms: str, day: date) -> float:
    """The number of days up to `day` whose invoices are then not yet due."""
    past = [day - timedelta(n) for n in range(_LONGEST_DAYS)]
    return sum(
        x.share * (sum(x.steps.due(issued) > day for issued in past) if x.steps else x.net.count)
        for x in parse_terms(terms)
    )


def share_on_calendar(terms: str) -> float:
    return sum(x.share for x in parse_terms(terms) if x.steps and not x.steps.is_duration)


def mixed(trade: Mapping[str, float]) -> str:
    """Several parties' terms as instalments, by their trade. Rare ones join the nearest."""
    largest = sorted(trade, key=lambda terms: -trade[terms])
    total = sum(trade.values())
    if not total or any(len(parse_terms(terms)) > 1 for terms in largest):
        return largest[0]
    kept = [x for x in largest[:_MOST_IN_A_MIX] if trade[x] >= 0.03 * total] or largest[:1]
    shares = dict.fromkeys(kept, 0.0)
    for terms, amount in trade.items():
        nearest = min(kept, key=lambda x: (x != terms, abs(days_of(x) - days_of(terms))))
        shares[nearest] += 100 * amount / total
    percents = {terms: round(share) for terms, share in shares.items()}
    percents[kept[0]] += 100 - sum(percents.values())
    return " + ".join(f"{n}% {x}" for x, n in percents.items()) if len(kept) > 1 else kept[0]
