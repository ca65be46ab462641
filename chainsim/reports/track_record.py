"""How the forecasts behind a report fared in their back-test."""

from chainsim.analysis.backtest.findings import Backtest
from chainsim.analysis.backtest.tracks import Score, Track
from chainsim.reports.content import Block, Cell, Number, Paragraph, Section, Table
from chainsim.reports.figures import Rounding, share, whole_share
from chainsim.reports.wording import cut_note, in_words, sentences

Tried = Backtest | str | None  # as `Runs.backtest` gives it

_MOST_TRACKS = 2  # of each subject
_TOO_SELDOM = 0.8  # for a range that should hold nine times in ten
_SUBJECTS = {"sales": "Units sold", "collections": "Cash from open invoices"}
_IN_SENTENCES = {"sales": "sales", "collections": "customers' payments"}
_HEADER = (
    *("Total over", "Dates tried", "Actual, average", "Error", "Simple rule's error"),
    *("Bias", "Range held"),
)


def verdict(tried: Tried) -> Paragraph:
    """For the first page."""
    if not isinstance(tried, Backtest):
        cause = "the records are too short" if tried else "nothing here is forecast from records"
        return Paragraph(f"These figures are untested against the past: {cause}.", is_aside=True)
    tracks = _shown(tried)
    held = [score.held for track in tracks for score in track.scores]
    low, high = whole_share(min(held)), whole_share(max(held))
    subjects = in_words(list(dict.fromkeys(_IN_SENTENCES[x.subject] for x in tracks)))
    text = sentences(
        f"Tried on past dates, the range forecast for {subjects} held what happened "
        f"{low if low == high else f'{low} to {high}'} of the time, where 90% is the aim.",
        "Allow a wider margin than this page shows." * (min(held) < _TOO_SELDOM),
    )
    return Paragraph(text, "Track record.")


def track_record(tried: Tried) -> Section:
    blocks: list[Block] = [
        Paragraph(
            "A back-test goes back to past dates, forecasts from only what was known then, and "
            "sets that against what happened."
        )
    ]
    if isinstance(tried, Backtest):
        shown = _shown(tried)
        blocks += [_table(track) for track in shown]
        blocks.append(Paragraph(_key(len(shown), tried), is_aside=True))
    elif tried:
        blocks.append(Paragraph(f"The records are too short ({tried}).", "No back-test."))
    else:
        cause = (
            "Sales and the days on which customers pay were set as assumptions, or replayed as "
            "they were, and not forecast from past records. The figures show what would follow "
            "from those assumptions, and are only as good as they are."
        )
        blocks.append(Paragraph(cause, "No back-test."))
    return Section("How the forecast fared in the past", "Back-test", blocks)


def _shown(tried: Backtest) -> list[Track]:
    by_subject = ([x for x in tried.tracks if x.subject == subject] for subject in _SUBJECTS)
    return [track for tracks in by_subject for track in tracks[:_MOST_TRACKS]]


def _table(track: Track) -> Table:
    rows = [
        (
            track.span(x.horizon),
            Number(x.origins),
            Rounding.to_suit([x.actual])(x.actual),
            *(_of_actual(x, amount) for amount in (x.error, x.naive_error)),
            _of_actual(x, x.bias, is_change=True),
            whole_share(x.held),
        )
        for x in track.scores
    ]
    narrow = [track.span(x.horizon) for x in track.scores if x.held < _TOO_SELDOM]
    better = [track.span(x.horizon) for x in track.scores if x.error < x.naive_error]
    beats = f"over {in_words(better)}" if len(better) < len(track.scores) else "throughout"
    note = sentences(
        f"The simple rule is {track.naive_rule}.",
        f"The forecast erred less {beats}." if better else "The forecast did no better.",
        f"Over {in_words(narrow)} its range held too seldom." if narrow else "",
    )
    return Table(f"{_SUBJECTS[track.subject]}: {track.name}", _HEADER, rows, note)


def _of_actual(score: Score, amount: float, is_change: bool = False) -> Cell:
    return share(amount / score.actual)._replace(is_change=is_change) if score.actual else None


def _key(shown: int, tried: Backtest) -> str:
    untried = (x for x in tried.notes if "a back-test needs" in x)
    return sentences(
        cut_note(shown, len(tried.tracks), "largest forecasts"),
        "Error is the average miss, as a share of what happened. Bias is the average miss with "
        "its sign: below zero, the forecast was too low. The range should hold 9 times in 10. "
        "Forecasts from dates close together err together, so a short history says little about "
        "the longer totals. Only these inputs are tested, and not the cash balance itself.",
        *(f"Not tested: {x}" for x in untried),
    )
