"""Periods as a reader knows them: by date where there is a start, and else as "week 7"."""

from dataclasses import dataclass
from datetime import date

from chainsim.core.numerals import counted
from chainsim.network.loading import network_of
from chainsim.network.network import Network
from chainsim.reports.figures import significant, text_of
from chainsim.results.cash_forecast import has_dates
from chainsim.results.cash_weeks import is_by_week
from chainsim.scenario.scenario import Scenario
from chainsim.scenario.units import MONTH, YEAR

_UNITS: dict[float | None, str] = {1: "day", 7: "week", MONTH: "month", YEAR: "year"}


def unit_of(network: Network) -> str:
    return _UNITS.get(network.calendar.period_days, "period")


@dataclass(frozen=True)
class Timescale:
    network: Network
    is_dated: bool

    @classmethod
    def of(cls, scenario: Scenario) -> "Timescale":
        return cls(network_of(scenario), has_dates(scenario))

    @property
    def unit(self) -> str:
        return unit_of(self.network)

    @property
    def span_unit(self) -> str:
        """What a row of the cash forecast covers."""
        return "week" if is_by_week(self.network) else self.unit

    @property
    def periods(self) -> range:
        """Those that the figures count."""
        return range(self.network.warm_up + 1, self.network.periods + 1)

    def label(self, period: int) -> str | date:
        """For a cell or an axis."""
        if self.is_dated:
            return self.network.calendar.date_of(period)
        return f"{self.unit.capitalize()} {period:,}"

    def start_of(self, period: int) -> str:
        return text_of(self.label(period)) if self.is_dated else f"{self.unit} {period:,}"

    def name(self, period: int) -> str:
        if not self.is_dated:
            return self.start_of(period)
        day = self.start_of(period)
        return day if is_by_week(self.network) else f"the {self.unit} from {day}"

    def during(self, period: int) -> str:
        is_day = is_by_week(self.network) if self.is_dated else self.unit == "day"
        return f"{'on' if is_day else 'in'} {self.name(period)}"

    def span_label(self, span: range) -> str | date:
        if self.is_dated or len(span) == 1:
            return self.label(span.start)
        return f"{self.unit.capitalize()}s {span.start:,} to {span[-1]:,}"

    def span_name(self, span: range) -> str:
        if self.is_dated:
            return f"the {self.span_unit} from {text_of(self.label(span.start))}"
        return text_of(self.span_label(span)).lower()

    def end_of(self, period: int) -> str:
        if self.is_dated:
            return text_of(self.network.calendar.last_day_of(period))
        return f"the end of {self.name(period)}"

    @property
    def end(self) -> str:
        return self.end_of(self.network.periods)

    def length(self, periods: float) -> str:
        """In days where periods have a length."""
        days = self.network.calendar.period_days
        if days is None:
            return f"{significant(periods)} period{'' if periods == 1 else 's'}"
        return counted(round(periods * days), "day")

    @property
    def horizon(self) -> str:
        days = self.network.calendar.period_days
        text = counted(len(self.periods), self.unit)
        if days is not None and self.unit == "period":
            text += f" of {significant(days)} days"
        text += ", after a warm-up" * bool(self.network.warm_up)
        if self.is_dated:
            return f"{text_of(self.label(self.periods.start))} to {self.end} ({text})"
        return text
