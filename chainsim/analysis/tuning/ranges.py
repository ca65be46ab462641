"""The values that each key may take in a search: evenly spaced, and numbered from 0."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import cache
from numbers import Integral, Real
from typing import Any, get_args, get_type_hints

from chainsim.core import limits
from chainsim.core.errors import InputError, at
from chainsim.scenario import changes, fields, parts
from chainsim.scenario.scenario import Scenario
from chainsim.scenario.storage import as_plain

_WRITTEN = re.compile(r"(\D*?)(-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?)(.*)")
_DIGITS = 4  # a range of real numbers has at least 10,000 steps
_OF_THE_RUN = ("format", "periods", "period", "start", "seed", "warm_up")
_FINE = ("price", "unit_cost", "share", "factor")  # like rates, they are seldom whole

Place = tuple[str | int, ...]


@dataclass(frozen=True)
class Range:
    key: str
    asked: str  # the key as it was given, which may hold a `*`
    low: Decimal
    high: Decimal
    is_whole: bool
    unit: tuple[str, str]  # what is written before and after the number
    held: tuple[Any, ...]  # the scenario's value in each place that the key names, or None

    @property
    def _step(self) -> Decimal:
        return Decimal(10) ** (0 if self.is_whole else (self.high - self.low).adjusted() - _DIGITS)

    @property
    def last(self) -> int:
        return math.ceil((self.high - self.low) / self._step)

    def amount(self, index: int) -> Decimal:
        return self.high if index == self.last else self.low + index * self._step

    def value(self, index: int) -> int | float | str:
        """As a scenario holds it."""
        amount = self.amount(index)
        if any(self.unit):
            return f"{amount.normalize():f}".join(self.unit)
        return int(amount) if self.is_whole else float(amount)

    @property
    def before(self) -> Any:
        """The scenario's own value, if it gives one, and the same in every place."""
        first, *rest = self.held
        is_plain = isinstance(first, int | float | str) and all(x == first for x in rest)
        return first if is_plain else None

    @property
    def amount_before(self) -> Decimal | None:
        try:
            amount, _, unit = _read(self.before)
        except InputError:
            return None
        return amount if unit == self.unit else None

    @property
    def home(self) -> int:
        """The index nearest to the scenario's own value, or else the first."""
        if (amount := self.amount_before) is None:
            return 0
        return min(max(round((amount - self.low) / self._step), 0), self.last)


def ranges_of(scenario: Scenario, vary: Mapping[str, Any], each: bool) -> list[Range]:
    if not isinstance(vary, Mapping) or not vary:
        raise InputError('vary: give at least one key and its range, as {"firms.a.cash": (0, 9)}')
    ranges: list[Range] = []
    owners: dict[Place, str] = {}
    for key, ends in vary.items():
        if not isinstance(key, str):
            raise InputError(f"vary: a key is a path such as firms.a.cash, not {key!r:.60}")
        if key in _OF_THE_RUN:
            raise InputError(f"{key}: this sets up the run, which every trial must share")
        held = _held(scenario, key)
        for place in held:
            if (owner := owners.setdefault(place, key)) != key:
                raise InputError(f"{owner} and {key} name the same key; give it one range")
        with at(key):
            span = _span(key, ends)
        if each and len(held) > 1:
            ranges += [Range(_path(scenario, x), key, *span, (y,)) for x, y in held.items()]
        else:
            ranges.append(Range(key, key, *span, tuple(held.values())))
        if len(ranges) > limits.TUNED_KEYS:
            raise InputError(f"vary: {len(ranges):,} keys is past the limit of {limits.TUNED_KEYS}")
    return ranges


def _span(key: str, ends: Any) -> tuple[Decimal, Decimal, bool, tuple[str, str]]:
    pair = ends.split(":") if isinstance(ends, str) else as_plain(ends)
    if not isinstance(pair, list) or len(pair) != 2:
        raise InputError(f"a range is a low and a high end, such as 0:40, not {ends!r:.60}")
    (low, low_is_whole, unit), (high, high_is_whole, other) = map(_read, pair)
    if unit != other:
        raise InputError("write both ends in the same unit, as in 1%/year:9%/year")
    if low >= high:
        raise InputError(f"the low end, {low}, should be below the high end, {high}")
    name = "" if ".policy." in key else key.rpartition(".")[2]
    if name in _counting_keys():
        if math.ceil(low) >= math.floor(high):
            raise InputError(f"it takes whole numbers, and {low} to {high} holds fewer than two")
        return Decimal(math.ceil(low)), Decimal(math.floor(high)), True, unit
    is_fine = name in (*_FINE, *_keys_of(fields.Rate)) or (low == 0 and high == 1) or "%" in unit[1]
    return low, high, low_is_whole and high_is_whole and not is_fine, unit


def _read(end: Any) -> tuple[Decimal, bool, tuple[str, str]]:
    """The number, whether it is written as a whole one, and its unit."""
    is_number = isinstance(end, Real) and not isinstance(end, bool)
    if is_number and not abs(end) <= limits.AMOUNT:
        raise InputError(f"an end of a range should be finite, and within ±{limits.AMOUNT:g}")
    text = str(int(end) if isinstance(end, Integral) else end) if is_number else end
    if not isinstance(text, str) or not (found := _WRITTEN.fullmatch(text.strip()[:200])):
        raise InputError(f"an end of a range should be a number, not {end!r:.60}")
    before, digits, after = found.groups()
    if not is_number:
        _read(float(digits))
    return (
        Decimal(repr(float(digits)).removesuffix(".0")),
        digits.lstrip("-").isdigit(),
        (before, after),
    )


@cache
def _counting_keys() -> frozenset[str]:
    kinds = int, fields.Duration, fields.SignedDuration, fields.WrittenTerms, fields.Interval
    return frozenset().union(*map(_keys_of, kinds))


@cache
def _keys_of(kind: Any) -> frozenset[str]:
    """The names of the keys that take a kind of value."""
    mark = kind.__metadata__[0] if hasattr(kind, "__metadata__") else kind

    def mentions(hint: Any) -> bool:
        return hint is mark or any(map(mentions, get_args(hint)))

    tables = (x for x in (Scenario, *vars(parts).values()) if hasattr(x, "model_fields"))
    hints = (get_type_hints(table, include_extras=True) for table in tables)
    return frozenset(name for table in hints for name, hint in table.items() if mentions(hint))


def _held(scenario: Scenario, key: str) -> dict[Place, Any]:
    """The places that a path names, found by marking them, and what each holds now."""
    marked, mark = scenario.to_dict(), object()
    changes.assign(marked, key, mark)

    def find(ours: Any, theirs: Any, place: Place) -> Iterator[tuple[Place, Any]]:
        if ours is mark:
            yield place, theirs
        elif isinstance(ours, dict):
            for name, item in ours.items():
                own = theirs.get(name) if isinstance(theirs, dict) else None
                yield from find(item, own, (*place, name))
        elif isinstance(ours, list):
            for number, item in enumerate(ours):
                yield from find(item, theirs[number], (*place, number))

    return dict(find(marked, scenario.to_dict(), ()))


def _path(scenario: Scenario, place: Place) -> str:
    table, row, *rest = place
    if isinstance(row, int):
        link = scenario.links[row] if table == "links" else None
        row = f"{link.seller}:{link.buyer}" if link else row + 1
    return ".".join(map(str, (table, row, *rest)))
