"""Which keys a scenario uses, so that a shortcut can refuse those that it has never heard of."""

from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any, Literal, get_args, get_origin

from chainsim.core.section import Section
from chainsim.tables import InvoiceFile, SalesFile

# These only say how to read a file, which is over before anything runs.
_OF_FILES = SalesFile.model_fields.keys() | InvoiceFile.model_fields.keys()


def declared(top: str = "", **tables: str) -> frozenset[str]:
    """Keys in the form of `keys_in_use`, from lists of words: firms="cash inventory"."""
    inner = (f"{table}.{key}" for table, keys in tables.items() for key in keys.split())
    return frozenset([*top.split(), *inner])


def keys_in_use(scenario: Section) -> dict[str, str]:
    """Each key with other than its default value, and the first place that has it.

    Names are left out, and a choice among words is part of the key: "links.invoice_on=order".
    """
    found: dict[str, str] = {}
    for key, place in _used(scenario, "", ""):
        found.setdefault(key, place)
    return found


def _used(section: Section, table: str, place: str) -> Iterator[tuple[str, str]]:
    for name, default, is_choice in _fields(type(section)):
        if name not in section.model_fields_set:
            continue
        value = getattr(section, name)
        if inner := _sections_in(value):
            for label, part in inner:
                yield from _used(part, f"{table}{name}.", f"{place}{name}{label}.")
            if isinstance(value, Section):  # even an empty table may switch a rule on
                yield table + name, place + name
        elif value is not None and value != default:
            yield table + name + f"={value}" * is_choice, place + name


def _sections_in(value: Any) -> list[tuple[str, Section]]:
    if isinstance(value, Section):
        return [("", value)]
    if isinstance(value, Mapping):
        return [(f".{name}", x) for name, x in value.items() if isinstance(x, Section)]
    if isinstance(value, tuple) and value and isinstance(value[0], Section):
        return [(f"[{number}]", x) for number, x in enumerate(value, 1)]
    return []


@cache
def _fields(kind: type[Section]) -> list[tuple[str, Any, bool]]:
    of_files = _OF_FILES if issubclass(kind, SalesFile | InvoiceFile) else ()
    return [
        (name, field.get_default(call_default_factory=True), bool(choices_of(field.annotation)))
        for name, field in kind.model_fields.items()
        if name not in of_files
    ]


def choices_of(annotation: Any) -> tuple[str, ...]:
    """The words that a key allows, if it allows nothing else."""
    kinds = [x for x in get_args(annotation) if x is not type(None)]
    if len(kinds) == 1 and get_origin(kinds[0]) is Literal:
        annotation = kinds[0]
    return get_args(annotation) if get_origin(annotation) is Literal else ()
