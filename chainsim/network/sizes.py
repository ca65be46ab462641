"""What a few short keys can ask for that no memory holds, refused before it is built."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress

from chainsim.core.errors import InputError
from chainsim.network.shocks import TimedShock
from chainsim.network.terms import terms_of
from chainsim.scenario.parts import Link
from chainsim.scenario.units import Calendar, parse_span
from chainsim.system.memory import check_room

_INVOICE_BYTES = 100
_PERIOD_BYTES = 60  # in a set of them


def check_steady_invoices(links: Sequence[Link], period: float | str | None) -> None:
    """A link with "steady" invoices opens with one for each period of its terms."""
    invoices = 0
    with suppress(InputError):  # resolving names the key at fault
        days = None if period is None else parse_span(period).count
        for terms, count in Counter(x.terms for x in links if x.open_invoices == "steady").items():
            parts = terms_of(terms, Calendar(days or None, is_dated=True), 1).parts
            invoices += count * sum(part.longest for part in parts)
    check_room(invoices * _INVOICE_BYTES, f'links: {invoices:,} "steady" opening invoices')


def check_stoppages(timetable: Sequence[TimedShock]) -> None:
    longest: dict[tuple[str, str], int] = defaultdict(int)
    for hit in timetable:
        if hit.kind in ("payment-stop", "outage"):
            longest[hit.party, hit.kind] = max(longest[hit.party, hit.kind], hit.end - hit.start)
    periods = sum(longest.values())
    check_room(periods * _PERIOD_BYTES, f"shocks: {periods:,} periods of outages and stops")
