"""The base of every table in a scenario file: frozen, strict about keys, clear about faults."""

from collections.abc import Mapping
from functools import cache, lru_cache
from typing import Any

from pydantic import BaseModel, ConfigDict, ValidationError, model_validator

from chainsim.core.errors import suggest

_MOST_FAULTS = 5


class Section(BaseModel):
    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, data: Any) -> Any:
        known = _keys_of(cls)
        if known is not None and isinstance(data, dict | Mapping) and not data.keys() <= known:
            key = next(key for key in data if key not in known)
            raise ValueError(f"unknown key {key!r}; {suggest(key, cls.model_fields)}")
        return data


class Row(Section):
    """A table of which a scenario can have a great many."""

    def model_post_init(self, context: Any, /) -> None:
        # The set of the keys that were given is as large as the rest of a row, and few differ.
        given = _shared(frozenset(self.__pydantic_fields_set__))
        object.__setattr__(self, "__pydantic_fields_set__", given)


@cache
def _keys_of(kind: type[Section]) -> frozenset[str] | None:
    return frozenset(kind.model_fields) if kind.model_config.get("extra") == "forbid" else None


@lru_cache(maxsize=1024)
def _shared(keys: frozenset[str]) -> set[str]:
    return set(keys)


def describe(error: ValidationError) -> str:
    """A line for each fault: the key, as the file spells it, and the cause."""
    return "\n".join(_describe_fault(fault) for fault in error.errors()[:_MOST_FAULTS])


def _describe_fault(fault: Any) -> str:
    key = ""
    for part in fault["loc"]:
        if isinstance(part, int):
            key += f"[{part + 1}]"
        elif not (part.startswith("<") and part.endswith(">")):  # the tag of a union's branch
            key += f".{part}"
    cause = _cause(fault)
    return f"{key.removeprefix('.')}: {cause}" if key else cause


def _cause(fault: Any) -> str:
    given = repr(fault["input"])[:60]
    match fault["type"]:
        case "value_error":
            return str(fault["ctx"]["error"])
        case "missing":
            return "this key is required"
        case "literal_error":
            choices = fault["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
            return f"{given} is not allowed; {suggest(fault['input'], choices)}"
        case "model_type" | "dict_type":
            return f"should be a table, not {given}"
        case "tuple_type":
            return f"should be a list, not {given}"
        case "finite_number":
            return f"should be a finite number, not {given}"
    return f"{fault['msg'].removeprefix('Input ')}, not {given}"
