"""Write docs/python.md from the signatures and docstrings: python docs/build_python.py"""

import dataclasses
import inspect
import re
import sys
import textwrap
import typing
from functools import cached_property
from pathlib import Path

PAGE = Path(__file__).resolve().with_name("python.md")
sys.path.insert(0, str(PAGE.parents[1]))  # this copy of chainsim, whichever is installed

import chainsim  # noqa: E402
from chainsim.analysis import paper  # noqa: E402
from chainsim.analysis.negotiation.strategies import Table  # noqa: E402
from chainsim.engines.stepping.game import Turn  # noqa: E402
from chainsim.policies.policy import View  # noqa: E402
from chainsim.tables import Reading  # noqa: E402

INTRO = """# Python

<!-- Written by `python docs/build_python.py`. Edit the docstrings, and run it again. -->

Look up a function's arguments or a result's attributes here. This is every public name, as `help()`
shows it. Whatever simulates takes the keywords `seed`, `engine`, `workers`, `scheduler` and
`progress`, which are described under [`simulate`](#simulate). Other pages explain the
[terms](glossary.md), the [keys of a scenario](scenario-file.md), the [measures](outputs.md), and
the [paper's symbols and equations](paper.md). The examples start from:

```python
from pathlib import Path

import numpy as np

import chainsim
from chainsim.analysis import paper
```"""


def exported(module):
    return [getattr(module, name) for name in sorted(module.__all__, key=str.lower)]


def fields_of(kind):
    """The public data attributes that a class declares, with their types."""
    if not (dataclasses.is_dataclass(kind) or issubclass(kind, tuple)):
        return {}
    return {x: y for x, y in typing.get_type_hints(kind).items() if not x.startswith("_")}


def members_of(kind):
    """A class's public methods and properties, other than those of a library's base class."""
    found = {}
    for base in reversed(kind.__mro__):
        for name, value in vars(base).items() if base.__module__.startswith("chainsim") else ():
            if name.startswith(("_", "model_")):
                continue
            if isinstance(value, property | cached_property):
                found[name] = value
            elif isinstance(value, classmethod) or inspect.isfunction(value):
                found[name] = getattr(kind, name)
    return found


def returned():
    """The classes that a program meets in results, or as a plug-in's view."""
    functions = filter(inspect.isfunction, exported(chainsim) + exported(paper))
    waiting = [View, Table, Turn, *(typing.get_type_hints(x)["return"] for x in functions)]
    known, found = [*exported(chainsim), Reading], []  # `inspect` describes its reading
    while waiting:
        kind = waiting.pop()
        waiting += typing.get_args(kind)
        if getattr(kind, "__module__", "").startswith("chainsim") and kind not in known + found:
            found.append(kind)
            waiting += [*fields_of(kind).values(), *getattr(kind, "__orig_bases__", kind.__bases__)]
    return sorted(found, key=lambda kind: kind.__name__)


def sections(value):
    """A docstring's parts by their headings. The opening text is under ""."""
    text, *rest = re.split(r"(?m)^(\w+):\n", inspect.cleandoc(value.__doc__ or ""))
    parts = zip(rest[::2], rest[1::2], strict=True)
    return {"": text.strip()} | {x: textwrap.dedent(y).strip() for x, y in parts}


def entries(section):
    """The names and the meaning of each entry under Args or Attributes."""
    found = re.findall(r"(?m)^([\w*, ]+): (.*(?:\n +.*)*)", section)
    return [(names.split(", "), one_line(meaning)) for names, meaning in found]


def parameters_of(function):
    """As a caller writes them, without types."""
    given = inspect.signature(function).parameters.values()
    return [x.replace(annotation=x.empty) for x in given if x.name != "self"]


def call_of(name, function):
    return f"{name}{inspect.Signature(parameters_of(function))}"


def one_line(text):
    return " ".join(text.split())


def item(text, indent=""):
    return wrapped(text, initial_indent=f"{indent}- ", subsequent_indent=f"{indent}  ")


def wrapped(text, **indents):
    """No line may start with what Markdown takes for a list or a quotation."""
    glued = re.sub(r" (?=[-+>])", "\0", one_line(text))
    return textwrap.fill(glued, 100, break_on_hyphens=False, **indents).replace("\0", " ")


def items(parts, indent=""):
    return [
        item(f"`{'`, `'.join(names)}`: {meaning}", indent)
        for heading in ("Args", "Attributes")
        for names, meaning in entries(parts.get(heading, ""))
    ]


def described(value, prefix=""):
    parts = sections(value)
    lines = items(parts)
    yield f"### `{prefix}{value.__name__}`"
    if inspect.isclass(value):
        inherited = [members_of(x) for x in value.__bases__ if x in returned()]
        for name, member in members_of(value).items():
            if any(name in x for x in inherited):
                continue
            shown, own = call_of(name, member) if callable(member) else name, sections(member)
            lines += [item(f"`{shown}`: {own['']}"), *items(own, "    ")]
    else:
        call = call_of(prefix + value.__name__, value)
        yield wrapped(f"`{call}`")
    yield from map(wrapped, parts[""].split("\n\n"))
    if lines:
        yield "\n".join(lines)
    if "Returns" in parts:
        yield wrapped(f"Returns: {parts['Returns']}")
    if "Example" in parts:
        example = re.sub(r"(?m)^>>> (import|from) .*\n", "", parts["Example"])
        yield f"```pycon\n{example}\n```"


def page():
    public = exported(chainsim)
    groups = [
        ("Functions", "", list(filter(inspect.isfunction, public))),
        ("Classes", "", list(filter(inspect.isclass, public))),
        ("Results and views", "", returned()),
        ("The paper's mathematics", "paper.", exported(paper)),
    ]
    blocks = [INTRO]
    for title, prefix, values in groups:
        links = (f"[{x.__name__}](#{prefix.rstrip('.')}{x.__name__.lower()})" for x in values)
        blocks += [f"## {title}", wrapped(" · ".join(links))]
        blocks += [block for value in values for block in described(value, prefix)]
    return "\n\n".join(blocks) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")
