"""The kinds of value that a scenario's keys take."""

import math
import re
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from datetime import date
from numbers import Integral, Real
from typing import Annotated, Any

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Discriminator,
    Field,
    PlainValidator,
    Tag,
    WithJsonSchema,
)

from chainsim.core import limits
from chainsim.core.errors import suggest
from chainsim.scenario.terms import parse_terms
from chainsim.scenario.units import NUMBER, parse_rate, parse_signed_span, parse_span

# Run folders of 0.1.0 can have DEL and the C1 controls in their names, and must still open.
READING_STORED_RUN = ContextVar("reading_stored_run", default=False)
_LIKE_A_DATE = re.compile(r"\s*\d+[-/.]\d+[-/.]\d")
_NEVER_IN_NAMES = re.compile("[\x00-\x1f\ud800-\udfff]")
_LATER_CONTROLS = re.compile("[\x7f-\x9f]")


def _number(value: Any) -> Any:
    if type(value) in (int, float) and -limits.AMOUNT <= value <= limits.AMOUNT:
        return value
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(f"should be a number, not {value!r:.60}")
    if not isinstance(value, Integral) and not math.isfinite(value):
        raise ValueError(f"should be a finite number, not {value}")
    if abs(value) > limits.AMOUNT:  # type: ignore[operator]
        raise ValueError(f"is past the limit of {limits.AMOUNT:g}")
    return int(value) if isinstance(value, Integral) else float(value)


def _rate(value: float | str) -> None:
    if parse_rate(value).size < 0:
        raise ValueError(f"cannot be negative, and this is {value!r}")


def _written(check: Callable[[Any], object], longest: int = 60) -> PlainValidator:
    """A number or a string with a unit: checked now, and kept as it was written."""

    def validate(value: Any) -> Any:
        if isinstance(value, str) and len(value) > longest:
            raise ValueError(f"{value[:30]!r}... is too long for a value with a unit")
        kept = value if isinstance(value, str) else _number(value)
        check(kept)
        return kept

    return PlainValidator(validate)


def _series(value: Any) -> float | tuple[float, ...]:
    is_list = isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1
    numbers = tuple(_number(item) for item in (value if is_list else [value]))
    if not numbers:
        raise ValueError("the list is empty")
    if min(numbers) < 0:
        raise ValueError(f"cannot be negative, and this has {min(numbers)}")
    return numbers if is_list else numbers[0]


def _name(name: str) -> str:
    if not name.strip() or len(name) > limits.NAME_LENGTH:
        raise ValueError(f"a name needs 1 to {limits.NAME_LENGTH} characters")
    if _NEVER_IN_NAMES.search(name) or (
        _LATER_CONTROLS.search(name) and not READING_STORED_RUN.get()
    ):
        raise ValueError(f"the name {name!r} holds a control character")
    return name


def as_day(written: Any) -> date:
    try:
        day = date.fromisoformat(str(written).strip().removesuffix(" 00:00:00"))
    except ValueError:
        raise ValueError(f"should be a date such as 2025-01-31, not {written!r:.60}") from None
    if day.year < 1900:
        raise ValueError(f"should be in 1900 or later, not {day}")
    return day


def _moment_branch(value: Any) -> str:
    if isinstance(value, date) or (isinstance(value, str) and _LIKE_A_DATE.match(value)):
        return "<date>"
    return "<unit>" if isinstance(value, str) else "<count>"


def _amount_or_share(value: float | str) -> None:
    if isinstance(value, str) and not re.fullmatch(rf"\s*(?:{NUMBER})\s*%\s*", value):
        raise ValueError(f'should be a number, or a percentage such as "40%", not {value!r}')
    _rate(value)


def _interval(value: float | str) -> None:
    if not is_month_end(value) and not parse_span(value).count:
        raise ValueError('should be longer than 0, or "end of month"')


def is_month_end(value: float | str) -> bool:
    return str(value).casefold().split() == ["end", "of", "month"]


def kind_of(value: Any) -> Any:
    return value.get("kind") if isinstance(value, Mapping) else getattr(value, "kind", None)


def require_kind(value: Any, kinds: tuple[str, ...]) -> None:
    kind = kind_of(value)
    if kind is None:
        raise ValueError(f"should be a table with a `kind`, one of {', '.join(kinds)}")
    if kind not in kinds:
        raise ValueError(f"unknown kind {kind!r}; {suggest(kind, kinds)}")


def _in(unit: str) -> Any:
    """Tells the schema, and so editors and forms, what a value is counted in."""
    return Field(json_schema_extra={"x-unit": unit})


_NUMERIC = BeforeValidator(_number)
_WITH_UNIT = WithJsonSchema({"type": ["number", "string"]})
IN_TIME = _in("periods, or a time such as 10 days")
IN_UNITS = _in("units of product")
_AS_RATE = _in("a rate for one period, or such as 9%/year")
_AS_MOMENT = _in("a period's number, or a date such as 2026-03-31")
_AMOUNT_SCHEMA = {"type": "number", "minimum": 0}

Name = Annotated[str, AfterValidator(_name)]
Signed = Annotated[float, _NUMERIC]
Amount = Annotated[float, Field(ge=0), _NUMERIC]
Positive = Annotated[float, Field(gt=0), _NUMERIC]
Money = Annotated[Amount, _in("money")]
Units = Annotated[Amount, IN_UNITS]
Fraction = Annotated[float, Field(ge=0, le=1), _NUMERIC, _in("a share, from 0 to 1")]
Count = Annotated[int, Field(ge=1, le=limits.PERIODS), _NUMERIC]
DuePeriod = Annotated[int, Field(ge=-limits.DURATION, le=limits.DURATION), _NUMERIC]
Duration = Annotated[Any, _written(parse_span), _WITH_UNIT, IN_TIME]
SignedDuration = Annotated[Any, _written(parse_signed_span), _WITH_UNIT]
AmountOrShare = Annotated[Any, _written(_amount_or_share), _WITH_UNIT]
Priority = Annotated[int, Field(ge=-1000, le=1000), _NUMERIC]
Interval = Annotated[Any, _written(_interval), _WITH_UNIT, IN_TIME]
Day = Annotated[date, BeforeValidator(as_day), _in("a date such as 2026-03-31")]
_Timed = Annotated[str, _written(parse_span), WithJsonSchema({"type": "string"}), Tag("<unit>")]
_Dated = Annotated[Day, Tag("<date>")]
# A period by its number, by a date in it, or as the one in which a time from the start runs out.
Moment = Annotated[
    Annotated[Count, Tag("<count>")] | _Timed | _Dated, Discriminator(_moment_branch), _AS_MOMENT
]
DueMoment = Annotated[
    Annotated[DuePeriod, Tag("<count>")] | _Timed | _Dated,
    Discriminator(_moment_branch),
    _AS_MOMENT,
]
Rate = Annotated[Any, _written(_rate), _WITH_UNIT, _AS_RATE]
Charge = Annotated[Rate, _in("money a period, or such as 2000/month or 25%/year")]
SignedRate = Annotated[Any, _written(parse_rate), _WITH_UNIT, _AS_RATE]
WrittenTerms = Annotated[Any, _written(parse_terms, 200), _WITH_UNIT, _in("periods, or words")]
Series = Annotated[
    Any,
    PlainValidator(_series),
    WithJsonSchema({"anyOf": [_AMOUNT_SCHEMA, {"type": "array", "items": _AMOUNT_SCHEMA}]}),
    IN_UNITS,
]
