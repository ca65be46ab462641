"""A result in a notebook: as a DataFrame, and on display."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

from chainsim.core.errors import InputError
from chainsim.network.loading import network_of
from chainsim.results.details import Row
from chainsim.results.labels import MEDIAN_DEFAULT, is_share, label, median_day, with_interval
from chainsim.results.measures import MEASURES
from chainsim.results.overview import estimates_of_firms, headline, is_large, likeliest_to_default
from chainsim.results.run_data import RunData

if TYPE_CHECKING:
    import pandas

_MOST_FIRMS = 8
_MOST_NOTES = 10


def to_frame(columns: Sequence[str], rows: Iterable[Row]) -> "pandas.DataFrame":
    try:
        import pandas
    except ImportError:
        raise InputError('to_pandas needs the extra "pandas": pip install ".[pandas]"') from None
    frame = pandas.DataFrame(list(rows), columns=list(columns))
    for name in columns:
        if name in ("start", "end", "date"):
            frame[name] = frame[name].astype("datetime64[s]")
        elif len(frame) and frame[name].isna().all():  # a measure that never applied
            frame[name] = frame[name].astype(float)
    return frame


def to_html(result: RunData) -> str:
    """Each measure with its interval, and a column for each firm."""
    calendar, firms = network_of(result.scenario).calendar, likeliest_to_default(result)
    shown = estimates_of_firms(result, firms[:_MOST_FIRMS])
    rows = [_row("th", ["", *shown])]
    for measure in MEASURES:
        cells = [with_interval(shown[x][measure], is_share(measure)) for x in shown]
        rows.append(_row("td", [label(measure, calendar), *cells]))
        if measure == "first_overdue":
            days = [median_day(result.values(x, measure), calendar) for x in shown]
            rows += [_row("td", [MEDIAN_DEFAULT, *(x or "-" for x in days)])] * any(days)
    remarks = ["In brackets: 95% intervals."] * (result.replications > 1)
    if len(firms) > len(shown):
        remarks.append(f"These are the likeliest to default of {len(firms):,} firms.")
    remarks += result.notes[:_MOST_NOTES]
    if len(result.notes) > _MOST_NOTES:
        remarks.append(f"`notes` has {len(result.notes) - _MOST_NOTES:,} more.")
    below = "".join(f"<p>{escape(remark)}</p>" for remark in remarks)
    whole = [
        _row("td", [label(x, calendar), with_interval(y, is_share(x))])
        for x, y in (result.network.items() if is_large(firms) else ())
    ]
    above = f"<table>{_row('th', ['', 'All firms'])}{''.join(whole)}</table>" * bool(whole)
    # The classes keep a notebook from setting the text between two dollar signs as mathematics.
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><p>{escape(headline(result))}</p>'
        f"{above}<table>{''.join(rows)}</table>{below}</div>"
    )


def _row(tag: str, cells: Iterable[str]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in cells) + "</tr>"
