"""The page: one file with no script, which loads nothing."""

import base64
import hashlib
from importlib.resources import files
from pathlib import Path

import jinja2

from chainsim.exports.xml_text import xml_text
from chainsim.reports import colours
from chainsim.reports.content import Report
from chainsim.reports.figures import text_of
from chainsim.reports.page.drawing import bars_of, plot_of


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
        plot_of=plot_of,
        bars_of=bars_of,
    )
    path.write_bytes(xml_text(page).encode())


def _palette() -> str:
    series = "".join(f".s{n} {{ color: {x}; }}\n" for n, x in enumerate(colours.SERIES))
    return f"{series}.band {{ color: {colours.BAND}; }}\n.limit {{ color: {colours.LIMIT}; }}\n"


def _source(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")
