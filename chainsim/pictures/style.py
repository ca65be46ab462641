"""The one look of every figure: Okabe and Ito's colours, and never colour alone."""

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.rcsetup import cycler
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator

from chainsim.core.errors import InputError
from chainsim.pictures.ticks import Ticks
from chainsim.results.labels import when
from chainsim.scenario.units import Calendar
from chainsim.system.files import PathLike, replacing

BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
RED = "#D55E00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
INK = "#222222"
GREY = "#767676"
PALE = "#E4E4E4"

# What each colour means, wherever it appears.
GOODS, MONEY, PAYABLES, RECEIVABLES, OVERDUE = BLUE, GREEN, ORANGE, PURPLE, RED

COLOURS = (BLUE, ORANGE, GREEN, RED, PURPLE, SKY, INK)
DASHES: tuple[Any, ...] = ("-", "--", "-.", ":", (0, (5, 1)), (0, (3, 1, 1, 1, 1, 1)), (0, (1, 3)))
MARKERS = ("o", "s", "*", "p", "P", "<", ">")  # for series; the other shapes are taken, below


class Glyph(NamedTuple):
    marker: str
    fill: str
    edge: str


# What each shape means, wherever a party is drawn. player/glyphs.js has the same.
SOUND = Glyph("o", "white", INK)
IN_DEFAULT = Glyph("^", OVERDUE, OVERDUE)
ON_HOLD = Glyph("D", ORANGE, INK)
BANKRUPT = Glyph("X", INK, "white")
OUTSIDER = Glyph("H", PALE, GREY)

BACKING = {"facecolor": "white", "linewidth": 0, "pad": 0.4}  # for text that a line may cross

_FALLBACKS = (
    "Noto Sans CJK JP",
    "Noto Sans CJK SC",
    "Droid Sans Fallback",
    "WenQuanYi Zen Hei",
    "Hiragino Sans",
    "Arial Unicode MS",
    "Microsoft YaHei",
    "Malgun Gothic",
)
_FORMATS = (".png", ".svg", ".pdf", ".jpg", ".jpeg")
_LEFT_TO_THE_USER = ("backend", "interactive", "pdf.", "ps.", "pgf.", "svg.", "agg.", "webagg.")
_SETTINGS: dict[Any, Any] = {
    "axes.edgecolor": GREY,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.prop_cycle": cycler(color=COLOURS) + cycler(linestyle=DASHES),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 10.5,
    "axes.titleweight": "bold",
    "figure.constrained_layout.use": True,
    "figure.titlesize": 12,
    "figure.titleweight": "bold",
    "font.size": 9.5,
    "grid.color": PALE,
    "legend.frameon": False,
    "lines.linewidth": 1.8,
    "savefig.dpi": 120,
    "text.color": INK,
    "text.parse_math": False,  # a name such as $x^$ stays text
    "text.usetex": False,
}


@cache
def _fonts() -> list[str]:
    """The usual font, and then any installed one that has the letters which it lacks."""
    installed = {font.name for font in fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _FALLBACKS if name in installed)]


@cache
def _defaults() -> dict[Any, Any]:
    """Matplotlib's own look, in place of the user's. How a format embeds fonts stays theirs."""
    defaults = matplotlib.rcParamsDefault
    return {key: defaults[key] for key in defaults if not key.startswith(_LEFT_TO_THE_USER)}


@contextmanager
def styled() -> Iterator[None]:
    """The style, for everything made or saved inside the block."""
    settings: dict[Any, Any] = _defaults() | _SETTINGS | {"font.family": _fonts()}
    with matplotlib.rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


class _StyledFigure(Figure):
    """Keeps its look when it is shown or saved later, under whatever style then holds."""

    def draw(self, renderer: Any) -> None:
        with styled():
            super().draw(renderer)

    def savefig(self, *arguments: Any, **keywords: Any) -> None:
        with matplotlib.rc_context({"savefig.facecolor": "auto", "savefig.edgecolor": "auto"}):
            super().savefig(*arguments, **keywords)

    def _repr_png_(self) -> bytes:
        """A notebook shows figures by itself only once pyplot has chosen a backend."""
        with styled():
            self.savefig(picture := io.BytesIO(), format="png")
        return picture.getvalue()


def check_format(path: PathLike) -> None:
    if Path(path).suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: a figure's name should end in one of {', '.join(_FORMATS)}")


@contextmanager
def drawing(path: PathLike | None, width: float = 9, height: float = 5) -> Iterator[Figure]:
    """A figure in the project's style, saved to `path`, if any, when the block ends."""
    if path is not None:
        check_format(path)
    with styled():
        figure = _StyledFigure(figsize=(width, height))
        yield figure
        if path is not None:
            with replacing(path) as draft:
                figure.savefig(draft)


def date_strides(calendar: Calendar) -> tuple[int, int]:
    """The periods between dated ticks: the fewest that change the date, and a round number."""
    least = math.ceil(1 / (calendar.period_days or 1))
    return least, 7 if calendar.period_days == 1 else least


class _FromTheFirst(Locator):
    """Evenly spaced periods from the first, in whole multiples of a stride such as a week."""

    def __init__(self, count: float, calendar: Calendar) -> None:
        self._count, (self._least, self._stride) = count, date_strides(calendar)

    def __call__(self) -> list[int]:
        assert self.axis
        last = max(math.floor(self.axis.get_view_interval()[1]), 1)
        stride = self._stride if last > 2 * self._stride else self._least
        return list(range(1, last + 1, stride * math.ceil(last / self._count / stride)))


def period_axis(axes: Axes, calendar: Calendar, dates: float = 4) -> None:
    """The axis counts periods. With a `start`, about so many `dates` label it."""
    days = calendar.period_days
    if calendar.is_dated:
        axes.set_xlabel("Date")
        axes.xaxis.set_major_locator(_FromTheFirst(dates, calendar))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: when(round(x), calendar)))
        return
    length = "" if days is None else f" ({days:.3g} day{'' if days == 1 else 's'} each)"
    axes.set_xlabel(f"Period{length}")
    axes.xaxis.set_major_locator(whole_numbers())


def whole_numbers(most: int = 8) -> Locator:
    return MaxNLocator(most, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1)


def amount_axis(axes: Axes, label: str, is_share: bool = False) -> None:
    axes.set_ylabel(label)
    axes.yaxis.set_major_formatter(Ticks(is_share=is_share))


def say_instead(axes: Axes, text: str) -> None:
    """Why a panel is empty."""
    axes.text(0.5, 0.5, text, transform=axes.transAxes, ha="center", color=GREY)


def shortened(name: str, most: int = 32) -> str:
    """Cut in the middle, since long names often differ only at the end."""
    tail = most // 3
    return name if len(name) <= most else f"{name[: most - 1 - tail]}…{name[len(name) - tail :]}"
