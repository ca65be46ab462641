"""Which keys a scenario uses, so that a shortcut can refuse those that it has never heard of."""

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
    _add(found, scenario, "", "")
    return dict(sorted(found.items()))


def _add(found: dict[str, str], section: Section, table: str, place: str) -> None:
    fields, values = _fields(type(section), table), vars(section)
    for name in fields.keys() & section.__pydantic_fields_set__:
        (key, default, is_choice), value = fields[name], values[name]
        is_plain = type(value) in (int, float, str)
        if is_plain and key in found:
            continue
        if not is_plain and (inner := _sections_in(value)):
            for label, part in inner:
                _add(found, part, f"{key}.", f"{place}{name}{label}.")
            if isinstance(value, Section):  # even an empty table may switch a rule on
                found.setdefault(key, place + name)
        elif value is not None and value != default:
            found.setdefault(key + f"={value}" * is_choice, place + name)


def _sections_in(value: Any) -> list[tuple[str, Section]]:
    if isinstance(value, dict):
        is_named = isinstance(next(iter(value.values()), None), Section)
        return [(f".{name}", x) for name, x in value.items()] if is_named else []
    if isinstance(value, tuple):
        is_listed = bool(value) and isinstance(value[0], Section)
        return [(f"[{number}]", x) for number, x in enumerate(value, 1)] if is_listed else []
    return [("", value)] if isinstance(value, Section) else []


@cache
def _fields(kind: type[Section], table: str) -> dict[str, tuple[str, Any, bool]]:
    """For each name: its key, its default, and whether it is a choice among words."""
    of_files = _OF_FILES if issubclass(kind, SalesFile | InvoiceFile) else ()
    return {
        name: (
            table + name,
            x.get_default(call_default_factory=True),
            bool(choices_of(x.annotation)),
        )
        for name, x in kind.model_fields.items()
        if name not in of_files
    }


def choices_of(annotation: Any) -> tuple[str, ...]:
    """The words that a key allows, if it allows nothing else."""
    kinds = [x for x in get_args(annotation) if x is not type(None)]
    if len(kinds) == 1 and get_origin(kinds[0]) is Literal:
        annotation = kinds[0]
    return get_args(annotation) if get_origin(annotation) is Literal else ()
