"""The figure of a back-test: each past forecast with its band, and what happened."""

from datetime import date
from typing import Any

from matplotlib.axes import Axes
from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
from matplotlib.figure import Figure

from chainsim.analysis.backtest.findings import Backtest
from chainsim.analysis.backtest.tracks import Score, Track
from chainsim.pictures import style
from chainsim.system.files import PathLike


def plot_backtest(found: Backtest, path: PathLike | None) -> Figure:
    """A column for the largest forecast of each subject, with a panel for each horizon."""
    if path is not None:
        found._inputs.check_output(path)
    largest: dict[str, Track] = {}
    for track in found.tracks:
        largest.setdefault(track.subject, track)
    rows = max(len(track.scores) for track in largest.values())
    with style.drawing(path, 2 + 7 * len(largest), 1.2 + 2 * rows) as figure:
        grid = figure.add_gridspec(rows, len(largest))
        for column, track in enumerate(largest.values()):
            first = None
            for row, score in enumerate(track.scores):
                axes = figure.add_subplot(grid[row, column], sharex=first)
                _panel(axes, track, score)
                axes.tick_params(labelbottom=row == len(track.scores) - 1)
                first = first or axes
            axes.set_xlabel("When the forecast was made")
        names = dict.fromkeys(style.shortened(track.name, 50) for track in largest.values())
        figure.suptitle(f"Past forecasts beside what happened: {', '.join(names)}")
        figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def _panel(axes: Axes, track: Track, score: Score) -> None:
    trials = track.at(score.horizon)
    when: list[Any] = [
        date.fromisoformat(x.origin) if isinstance(x.origin, str) else x.origin for x in trials
    ]
    lows, highs = [x.low for x in trials], [x.high for x in trials]
    if len(trials) > 1:
        axes.fill_between(when, lows, highs, color=style.SKY, alpha=0.35, lw=0, label="90% band")
    else:
        axes.vlines(when, lows, highs, color=style.SKY, alpha=0.35, lw=12, label="90% band")
    means, marker = [x.mean for x in trials], "_" if len(trials) == 1 else ""
    axes.plot(when, means, color=style.BLUE, ls="-", marker=marker, label="Forecast")
    for held, fill, edge, size, label in (
        (True, style.INK, "none", 10, "What happened"),
        (False, "white", style.RED, 28, "Outside the band"),
    ):
        days = [day for day, x in zip(when, trials, strict=True) if x.held == held]
        actual = [x.actual for x in trials if x.held == held]
        axes.scatter(days, actual, size, fill, edgecolors=edge, lw=1.5, label=label, zorder=3)
    axes.set_title(
        f"Over {track.span(score.horizon)}: off by {score.sized(score.error)} (naive rule "
        f"{score.sized(score.naive_error)}); the band held {score.held:.0%} of the time"
    )
    style.amount_axis(axes, track.subject.capitalize())
    if isinstance(when[0], date):
        locator: Any = AutoDateLocator(minticks=3)  # type: ignore[no-untyped-call]
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
    else:
        axes.xaxis.set_major_locator(style.whole_numbers())
