"""A report's page, read back as its reader sees it."""

from html.parser import HTMLParser
from pathlib import Path

import chainsim

_BLOCKS = ("h1", "h2", "h3", "p", "li", "dt", "dd", "th", "td", "figcaption", "footer")


class Page(HTMLParser):
    """`tables` are by their label, and `first` is the text of the first section."""

    def __init__(self, path):
        super().__init__()
        self.source = Path(path).read_text(encoding="utf-8")
        self.tags, self.tables, self.key, self._sections, self._text = [], {}, {}, [[]], ""
        self.feed(self.source.replace("\u200e", ""))
        self.first = " ".join(self._sections[1])
        self.text = " ".join(x for section in self._sections for x in section)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag in _BLOCKS:
            self._text = ""
        elif tag == "section":
            self._sections.append([])
        elif tag == "table":
            self._rows = self.tables[dict(attributes)["aria-label"]] = []
        elif tag == "tr":
            self._rows.append([])

    def handle_data(self, data):
        self._text += data

    def handle_endtag(self, tag):
        if tag in _BLOCKS:
            self._sections[-1].append(text := self._text.strip())
            if tag in ("th", "td"):
                self._rows[-1].append(text)
            elif tag == "dt":
                self._figure = self.key[text] = []
            elif tag == "dd":
                self._figure.append(text)

    def rows(self, label):
        """By their first cell, and then by their column."""
        header, *rows = self.tables[label]
        return {row[0]: dict(zip(header, row, strict=True)) for row in rows}


def page_of(scenario, folder, *arguments, **keywords):
    chainsim.report(scenario, folder / "report.html", *arguments, **keywords)
    return Page(folder / "report.html")


def value(text):
    size = float(text.replace("−", "-").replace(",", "").removesuffix("%"))
    return size / 100 if text.endswith("%") else size


def shows(text, exact, step=None):
    """Whether a figure is the exact one, rounded to its last decimal or to `step`."""
    decimals = len(text.removesuffix("%").partition(".")[2]) + 2 * text.endswith("%")
    return abs(value(text) - exact) <= 0.5001 * (step or 10.0**-decimals)
