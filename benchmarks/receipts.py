"""How the forecast of collections does on a public list of invoices, beside the due dates."""

from datetime import date

from benchmarks.timing import public_data, row
from chainsim.analysis.backtest.collections import collection_trials
from chainsim.analysis.backtest.tracks import Score, Track
from chainsim.network.lateness import record_of
from chainsim.tables import InvoiceFile, read_lateness

# From September 2012 to October 2013.
MONTH_ENDS = [date(2012 + n // 12, n % 12 + 1, 1).toordinal() - 1 for n in range(9, 23)]


def scores(folder, by_party):
    settled = read_lateness(InvoiceFile(file="settled-invoices.csv"), folder / "invoices")
    record = record_of(settled, None)
    groups = [[party] for party in record.parties] if by_party else [None]
    trials = tuple(collection_trials(record, groups, MONTH_ENDS))
    by_horizon = {str(x.horizon): x for x in Track("", "", "day", "", trials).scores}
    return by_horizon | {"all three": Score.of(trials)}


def main():
    if not (data := public_data()):
        return
    row(
        "Lateness", "Days", "90% band held", "Width, over the error", "Error, over the naive rule's"
    )
    print("|---|---|--:|--:|--:|")
    for name, by_party in ("One for all customers", False), ("Each customer's own", True):
        for days, x in scores(data, by_party).items():
            ratios = f"{x.width / x.error:.1f}", f"{x.error / x.naive_error:.2f}"
            row(name, days, f"{x.held:.0%}", *ratios)
