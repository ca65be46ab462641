"""The page: one file with no script, which loads nothing."""

import base64
import hashlib
import math
import re
from importlib.resources import files
from pathlib import Path

import jinja2

from chainsim.exports.xml_text import xml_text
from chainsim.reports import colours
from chainsim.reports.content import Bullets, Paragraph, Report, Section, Table
from chainsim.reports.figures import text_of
from chainsim.reports.page.drawing import bars_of, plot_of

# A mark after such a name keeps the figure that follows it from changing places with it.
_RIGHT_TO_LEFT = re.compile("[\u0590-\u08ff]+(?: [\u0590-\u08ff]+)*")
_LETTERS_A_LINE = 100
_DENSITIES = {"": 40, "dense": 48, "denser": math.inf}  # the lines that fit a Letter page


def write(report: Report, path: Path) -> None:
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    environment.filters |= {"text": text_of, "kind": lambda block: type(block).__name__}
    styles = _palette() + _source("page.css")
    page = environment.from_string(_source("page.html")).render(
        report=report,
        styles=styles,
        digest=base64.b64encode(hashlib.sha256(styles.encode()).digest()).decode(),
        density=_density(report.sections[0]),
        plot_of=plot_of,
        bars_of=bars_of,
    )
    path.write_bytes(_RIGHT_TO_LEFT.sub("\\g<0>\u200e", xml_text(page)).encode())


def _density(answer: Section) -> str:
    """A long answer is printed smaller, so that it stays on the first page."""

    def wrapped(text: str) -> float:
        return math.ceil(len(text) / _LETTERS_A_LINE) + 0.4

    lines = 0.0
    for block in answer.blocks:
        if isinstance(block, Paragraph):
            lines += wrapped(block.lead + block.text)
        elif isinstance(block, Bullets):
            lines += 2 + sum(map(wrapped, block.items))
        elif isinstance(block, Table):
            lines += 4 + 1.3 * len(block.rows) + wrapped(block.note)
    return next(name for name, most in _DENSITIES.items() if lines <= most)


def _palette() -> str:
    series = "".join(f".s{n} {{ color: {x}; }}\n" for n, x in enumerate(colours.SERIES))
    return f"{series}.band {{ color: {colours.BAND}; }}\n.limit {{ color: {colours.LIMIT}; }}\n"


def _source(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")
