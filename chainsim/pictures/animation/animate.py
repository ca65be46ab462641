"""From a scenario to an animation: check the request, run it, and write the file."""

import base64
import html
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from chainsim.core import limits
from chainsim.core.errors import InputError, check_whole
from chainsim.engines.model import Model
from chainsim.engines.runner import Progress, Runner
from chainsim.network.input_files import check_output
from chainsim.pictures.animation import chosen_runs
from chainsim.pictures.animation.film import encoding, pacing
from chainsim.pictures.animation.film.frames import frames_of
from chainsim.pictures.animation.page import page_of
from chainsim.pictures.animation.recording import check_size, timeline_of
from chainsim.pictures.animation.timeline import Show
from chainsim.scenario.checks import check_firm
from chainsim.scenario.scenario import Scenario
from chainsim.system.files import PathLike, output_path, replacing

_PAGES, _FILMS = (".html", ".htm"), (".gif", ".mp4")
_TITLE = "Goods, money and defaults"


@dataclass(frozen=True, eq=False)
class Animation:
    """What `animate` made. As the last value of a notebook cell, it plays inline.

    Attributes:
        path: The file, or None if none was written.
        replication: The one that is shown, from 1.
        frames: How many a film has. None for a page.
        notes: What was rounded or assumed, and what to mind.
    """

    path: Path | None
    replication: int
    frames: int | None
    notes: tuple[str, ...]
    _show: Show = field(repr=False)

    def _repr_html_(self) -> str:
        if self.path is None or self.frames is None:
            return (
                f'<iframe title="{html.escape(self._show.title)}" sandbox="allow-scripts" '
                'style="width:100%;height:780px;border:0" '
                f'srcdoc="{html.escape(page_of(self._show))}"></iframe>'
            )
        data = base64.b64encode(self.path.read_bytes()).decode()
        if self.path.suffix.lower() == ".gif":
            return f'<img alt="{html.escape(self._show.title)}" src="data:image/gif;base64,{data}">'
        return f'<video controls style="max-width:100%" src="data:video/mp4;base64,{data}"></video>'


def animate(
    scenario: Scenario,
    path: PathLike | None = None,
    *,
    replication: int | Literal["worst"] = 1,
    replications: int = 1,
    versus: Mapping[str, Any] | str | None = None,
    firm: str | None = None,
    frames: int | None = None,
    title: str | None = None,
    hide_future: bool = False,
    seed: int | None = None,
    engine: str = "auto",
    workers: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Animation:
    """Show goods, money and defaults moving through one replication, as a page or a film.

    Args:
        scenario: The supply chain.
        path: An .html, .gif or .mp4 file to write.
        replication: The one to show, from 1, or "worst" for the one with the largest default.
        replications: How many "worst" searches. Left at 1, it searches up to 1,000.
        versus: Changes for a second run beside the first, as for `Scenario.replace`, such as
            {"shocks": []}; or the name of a variant. A film cannot show it.
        firm: The one to follow.
        frames: The most that a film may have. The default is 240.
        title: The heading.
        hide_future: Show nothing past the present period, so that a class can guess what comes
            next. The page then starts paused, and has a switch to show all.
        seed, engine, workers, scheduler, progress: As for `simulate`.

    Returns:
        An `Animation`, which plays inline in a notebook.

    Example:
        >>> import chainsim
        >>> chainsim.animate(chainsim.line(2, periods=8), "chain.html").path.name
        'chain.html'
    """
    target = None if path is None else output_path(path)
    film = _film_format(target, versus, frames)
    if replication != "worst":
        _check_replication(replication)
    if firm is not None:
        check_firm(scenario, firm)
    sides = chosen_runs.sides(scenario, versus)
    if target is not None:
        for side in sides.values():
            check_output(side, target)
    models = [Model.of(side) for side in sides.values()]
    check_size(models[0].network)
    runner = Runner.of(scenario, replications, seed, engine, workers, scheduler, progress)
    with runner:
        choice = chosen_runs.choose(models[0], replication, runner)
        runs = [
            timeline_of(
                label,
                *chosen_runs.as_it_fell(side, model, runner.seed, choice.number),
                runner,
                choice.number - 1,
                searched,
            )
            for (label, side), model, searched in zip(
                sides.items(), models, (choice.searched, None), strict=False
            )
        ]
    about = f"{choice.text}, seed {runner.seed}"
    show = Show(_TITLE if title is None else title, about, runs, firm, bool(hide_future))
    rounded = dict.fromkeys(note for model in models for note in model.network.notes)
    notes = [*rounded, *runner.notes, *choice.notes, *runs[0].notes]
    count = None
    if target and film:
        times = pacing.moments(runs[0].periods, frames or pacing.FRAMES)
        notes += pacing.notes(runs[0].periods, times)
        count = len(times)
        with replacing(target) as draft:
            encoding.write(frames_of(show, times, encoding.DPI[film], runner.progress), draft)
    elif target:
        with replacing(target) as draft:
            draft.write_text(page_of(show), encoding="utf-8", errors="replace")
    return Animation(target, choice.number, count, tuple(notes), show)


def _film_format(path: Path | None, versus: object, frames: int | None) -> str | None:
    """The film's suffix, or None for a page. Refuses what that format cannot do."""
    suffix = _PAGES[0] if path is None else path.suffix.lower()
    if suffix in _PAGES:
        if frames is not None:
            raise InputError("frames: only a .gif or .mp4 has frames; the page keeps every period")
        return None
    if suffix not in _FILMS:
        raise InputError(f"{path}: an animation's name should end in .html, .gif or .mp4")
    if versus is not None:
        raise InputError("versus: two runs side by side need the page; write an .html file")
    if frames is not None:
        check_whole("frames", frames, 2, pacing.MOST_FRAMES)
    if suffix == ".mp4":
        encoding.find_ffmpeg()
    return suffix


def _check_replication(replication: object) -> None:
    if isinstance(replication, str):
        raise InputError(f"replication: should be a number from 1, or worst, not {replication!r}")
    check_whole("replication", replication, 1, limits.REPLICATIONS)
