"""The page: one file that holds the player, its styles and the run."""

from importlib.resources import files

import jinja2

from chainsim.core.numerals import counted
from chainsim.pictures import style
from chainsim.pictures.animation.packing import packed
from chainsim.pictures.animation.timeline import Show
from chainsim.scenario.units import Calendar

# They share one scope, in this order.
_SCRIPTS = (
    "dom",
    "numbers",
    "data",
    "run",
    "clock",
    "glyphs",
    "camera",
    "gestures",
    "lane",
    "tokens",
    "painter",
    "cards",
    "stage",
    "axes",
    "time_charts",
    "orders",
    "charts",
    "one_firm",
    "tables",
    "books",
    "reasons",
    "inspector",
    "controls",
    "main",
)
_STYLES = ("page", "stage", "panels")
COLOURS = {
    "goods": style.GOODS,
    "money": style.MONEY,
    "payables": style.PAYABLES,
    "receivables": style.RECEIVABLES,
    "overdue": style.OVERDUE,
    "hold": style.ORANGE,
    "ink": style.INK,
    "grey": style.GREY,
    "pale": style.PALE,
}


def page_of(show: Show) -> str:
    run = show.runs[0]
    template = jinja2.Environment(autoescape=True).from_string(player_source("page.html"))
    return template.render(
        title=show.title,
        about=f"{counted(run.firms, 'firm')}, {horizon(run.periods, run.calendar)}. {show.about}.",
        notes=run.notes,
        periods=run.periods,
        is_dated=run.calendar.is_dated,
        colours=COLOURS,
        styles="\n".join(player_source(f"{name}.css") for name in _STYLES),
        script="\n".join(player_source(f"{name}.js") for name in _SCRIPTS),
        data=packed(show),
    )


def horizon(periods: int, calendar: Calendar) -> str:
    days = calendar.period_days
    length = "" if days is None else f" of {days:.3g} day{'' if days == 1 else 's'}"
    return counted(periods, "period") + length


def player_source(name: str) -> str:
    return files(__package__).joinpath("player", name).read_text(encoding="utf-8")
