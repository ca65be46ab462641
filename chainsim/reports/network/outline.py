"""A network as the run takes it, in a few lines."""

from collections.abc import Callable, Iterator, Sequence

from chainsim.core.numerals import counted
from chainsim.reports.content import Table
from chainsim.reports.figures import given
from chainsim.reports.timescale import Timescale
from chainsim.reports.wording import in_words


def outline(time: Timescale) -> Table:
    return Table("The network", ("Item", "Assumption"), list(_lines(time)))


def _lines(time: Timescale) -> Iterator[tuple[str, str]]:
    network, firms = time.network, time.network.firms.values()
    sizes = {
        "firm": len(firms),
        "outside supplier": len(network.suppliers),
        "customer": len(network.customers),
    }
    yield "Parties", in_words([counted(size, kind) for kind, size in sizes.items()])
    yield "Outsiders", "suppliers never run out of goods, and customers never run out of money"
    cash, limits = sum(x.cash for x in firms), sum(x.line_limit for x in firms)
    books = given((cash, limits))
    yield "Cash at the start", f"{books(cash)} in all"
    yield "Credit lines", f"limits of {books(limits)} in all" if limits else "none"
    if terms := [x.terms.mean for x in network.links]:
        yield (
            "Time to pay",
            f"{_from_to(terms, time.length)}, on {counted(len(terms), 'trading link')}",
        )
    if waits := [x.fails_after for x in firms if x.fails_after]:
        wait = _from_to(waits, lambda x: counted(int(x), time.unit))
        yield (
            "Bankruptcy",
            f"for {counted(len(waits), 'firm')}, after missing payments for {wait} in a row",
        )


def _from_to(values: Sequence[float], write: Callable[[float], str]) -> str:
    return " to ".join(dict.fromkeys(map(write, (min(values), max(values)))))
