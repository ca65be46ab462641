"""A run on display in a notebook."""

from chainsim.network.loading import network_of
from chainsim.results.display import to_page
from chainsim.results.labels import MEDIAN_DEFAULT, is_share, label, median_day, with_interval
from chainsim.results.measures import MEASURES
from chainsim.results.overview import estimates_of_firms, headline, is_large, likeliest_to_default
from chainsim.results.run_data import RunData

_MOST_FIRMS = 8


def to_html(result: RunData) -> str:
    """Each measure with its interval, and a column for each firm."""
    calendar, firms = network_of(result.scenario).calendar, likeliest_to_default(result)
    shown = estimates_of_firms(result, firms[:_MOST_FIRMS])
    rows = [["", *shown]]
    for measure in MEASURES:
        cells = [with_interval(shown[x][measure], is_share(measure)) for x in shown]
        rows.append([label(measure, calendar), *cells])
        if measure == "first_overdue":
            days = [median_day(result.values(x, measure), calendar) for x in shown]
            rows += [[MEDIAN_DEFAULT, *(x or "-" for x in days)]] * any(days)
    remarks = ["In brackets: 95% intervals."] * (result.replications > 1)
    if len(firms) > len(shown):
        remarks.append(f"These are the likeliest to default of {len(firms):,} firms.")
    whole = [
        [label(x, calendar), with_interval(y, is_share(x))]
        for x, y in (result.network.items() if is_large(firms) else ())
    ]
    tables = [[["", "All firms"], *whole], rows] if whole else [rows]
    return to_page(headline(result), tables, remarks, result.notes)
