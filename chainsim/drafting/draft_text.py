"""The text of a scenario that `init` drafts, and the marks on what is still to be filled in."""

import re
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from chainsim.core import limits
from chainsim.core.errors import listing
from chainsim.network.input_files import source_of
from chainsim.scenario.scenario import Scenario
from chainsim.tables import read_text
from chainsim.tables.key_text import as_toml, inline

FILL_IN = "FILL IN"
_MARKED = re.compile(rf"^\s*(\w+)\s*=.*# {FILL_IN}\b", re.MULTILINE)
_WIDTH = 98
_COMMENT_COLUMN = 32
_INDENT = "   "


@dataclass(frozen=True)
class Setting:
    """A line of the file. `flag` is set where the value only stands in for what that flag gives."""

    key: str
    value: Any
    meaning: str = ""
    flag: str | None = None

    def line(self) -> str:
        text = f"{self.key} = {inline(self.value)}"
        if len(text) > _WIDTH:
            text = self._wrapped(text)
        comment = f"{FILL_IN}: {self.meaning}" if self.flag else self.meaning
        return f"{text:<{_COMMENT_COLUMN - 2}}  # {comment}" if comment else text

    def _wrapped(self, text: str) -> str:
        """TOML lets a line break only inside a list."""
        values = self.value.values() if isinstance(self.value, dict) else [self.value]
        for items in (x for x in values if isinstance(x, list) and len(x) > 3):
            lines = [_INDENT]
            for item in map(inline, items):
                if len(lines[-1] + item) > _WIDTH:
                    lines.append(_INDENT)
                lines[-1] += f" {item},"
            text = text.replace(inline(items), "\n".join(["[", *lines, "]"]))
        return text


Table = tuple[str, list[Setting]]  # a header such as "[[links]]", and the lines below it


def header(table: str, name: str) -> str:
    return f"[{table}.{as_toml({name: 0}).removesuffix(' = 0')}]"


def render(paragraphs: Iterable[str], tables: Iterable[Table]) -> str:
    lines = []
    for paragraph in paragraphs:
        printable = "".join(x if x.isprintable() else " " for x in paragraph)
        wrapped = textwrap.wrap(printable, _WIDTH, subsequent_indent="  ", break_on_hyphens=False)
        lines += [f"# {line}".rstrip() for line in wrapped or [""]]
    for title, settings in tables:
        lines += ["", title] if title else [""]
        lines += [setting.line() for setting in settings]
    return "\n".join(lines).lstrip("\n") + "\n"


def unfilled_notes(scenario: Scenario) -> list[str]:
    """A warning while the scenario's file still has marked lines."""
    source = source_of(scenario)
    if source is None or not source.is_file():
        return []
    keys = dict.fromkeys(_MARKED.findall(read_text(source, limits.SCENARIO_BYTES)))
    warning = f"these results rest on stand-in values, marked {FILL_IN} in {source.name}"
    return [f"{warning}: {listing(keys)}."] if keys else []
