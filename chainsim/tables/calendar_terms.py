"""Payment terms on the calendar, such as `30 days then end of month`: steps that move a date."""

import re
from calendar import monthrange
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Literal

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_DAYS = r"(?:net ?|n/?)?([0-9]{1,4})(?: ?days?| ?d)?(?: net)?"
_MONTH_END = r"(?:eom|end of (?:the )?month|month end)"
_DAY_OF_MONTH = r"(?:[12][0-9]|3[01]|0?[1-9])"
_AND = r"[ ,+]+"
# Spellings without `then`, and the steps that they stand for.
_SHORTHANDS = (
    (r"net ?([0-9]+)(?: days?)?[ ,+]*eom", r"end of month then \1 days"),
    (rf"{_MONTH_END}[ ,+]*{_DAYS}", r"end of month then \1 days"),
    (rf"{_DAYS} (?:after|from) (?:the )?{_MONTH_END}", r"end of month then \1 days"),
    (rf"{_DAYS}{_AND}{_MONTH_END}", r"\1 days then end of month"),
    (r"end of (?:the )?(?:next|following) month", "end of month then 1 day then end of month"),
    (
        rf"({_DAY_OF_MONTH})(?:st|nd|rd|th)? (?:of (?:the )?)?(?:next|following) month",
        r"end of month then 1 day then day \1",
    ),
)


@dataclass(frozen=True)
class Step:
    kind: Literal["days", "day of month", "weekday"]
    numbers: tuple[int, ...]
    """The days to move on by; or the days of the month to stop at; or a weekday, Monday as 0."""

    def move(self, day: date) -> date:
        if self.kind == "days":
            return day + timedelta(self.numbers[0])
        if self.kind == "weekday":
            return day + timedelta((self.numbers[0] - day.weekday()) % 7)
        last = monthrange(day.year, day.month)[1]
        ahead = [stop for number in self.numbers if (stop := min(number, last)) >= day.day]
        if ahead:
            return day.replace(day=min(ahead))
        return self.move(day.replace(day=last) + timedelta(1))

    def __str__(self) -> str:
        if self.kind == "days":
            return f"{self.numbers[0]} day{'s' * (self.numbers[0] != 1)}"
        if self.kind == "weekday":
            return _WEEKDAYS[self.numbers[0]]
        days = " or ".join(map(str, self.numbers))
        return "end of month" if self.numbers == (31,) else f"day {days}"


@dataclass(frozen=True)
class CalendarTerms:
    steps: tuple[Step, ...]

    @property
    def is_duration(self) -> bool:
        """Whether every invoice gets the same number of days."""
        return all(step.kind == "days" for step in self.steps)

    def due(self, invoiced: date) -> date:
        for step in self.steps:
            invoiced = step.move(invoiced)
        return invoiced

    def explained(self, invoiced: date) -> str:
        """The steps with a dated example, since accounting systems differ on the shorthands."""
        return f"{self}, so an invoice of {invoiced} is due on {self.due(invoiced)}"

    def __str__(self) -> str:
        return " then ".join(map(str, self.steps))


def net(days: int) -> CalendarTerms:
    return CalendarTerms((Step("days", (days,)),))


def parse_calendar_terms(written: str) -> CalendarTerms | None:
    """The steps in a text, or None if it is not made of steps."""
    text = " ".join(written.casefold().split())
    for shorthand, steps in _SHORTHANDS:
        if found := re.fullmatch(shorthand, text):
            text = found.expand(steps)
            break
    parsed = [_step(part) for part in re.split(",? then ", text)]
    return CalendarTerms(tuple(filter(None, parsed))) if all(parsed) else None


def _step(text: str) -> Step | None:
    if days := re.fullmatch(_DAYS, text):
        return Step("days", (int(days[1]),))
    if re.fullmatch(_MONTH_END, text):
        return Step("day of month", (31,))
    if re.fullmatch(rf"day {_DAY_OF_MONTH}(?:(?:,| or|, or) {_DAY_OF_MONTH})*", text):
        return Step("day of month", tuple(map(int, re.findall("[0-9]+", text))))
    return Step("weekday", (_WEEKDAYS.index(text),)) if text in _WEEKDAYS else None
