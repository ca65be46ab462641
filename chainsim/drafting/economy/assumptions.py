"""What an input-output table does not say about firms, and the comments that own up to it."""

from dataclasses import dataclass, fields
from functools import cached_property
from numbers import Real

from chainsim.core import limits
from chainsim.core.errors import InputError, at, check_whole
from chainsim.network.terms import terms_of
from chainsim.scenario.terms import parse_terms
from chainsim.scenario.units import YEAR, Calendar, parse_rate, parse_span
from chainsim.tables import Economy

PERIOD = "1 week"
_CALENDAR = Calendar(parse_span(PERIOD).count)
_RANGES = {
    "size_tail": (0.5, 100),
    "inputs": (1, 100),
    "sellers": (1, 100),
    "cash_days": (0, 1000),
    "cash_spread": (0, 3),
    "stock_days": (0, 1000),
    "critical_from": (0, 1),
}
_SHARES = {
    "margin": 1,
    "overhead": 1,
    "recovery": 1,
    "spare_capacity": 100,
    "outside_premium": 100,
    "demand_sd": 10,
}


@dataclass(frozen=True)
class Assumptions:
    periods: int = 52
    seed: int = 1
    size_tail: float = 1.1
    inputs: float = 2
    sellers: float = 2
    terms: str | float = "6 weeks"
    customer_terms: str | float | None = None
    lead_time: str | float = "1 week"
    margin: str | float = "5%"
    overhead: str | float = "50%"
    cash_days: float = 15
    cash_spread: float = 1
    stock_days: float = 14
    spare_capacity: str | float = "25%"
    critical_from: float = 1
    switch_after: str | float = "1 week"
    outside_lead_time: str | float = "2 weeks"
    outside_premium: str | float = "20%"
    fails_after: int = 8
    recovery: str | float = "50%"
    demand_sd: str | float = "0%"

    def __post_init__(self) -> None:
        check_whole("periods", self.periods, 1, limits.PERIODS)
        check_whole("seed", self.seed, 0, limits.SEED)
        check_whole("fails_after", self.fails_after, 1, limits.PERIODS)
        for key, (least, most) in _RANGES.items():
            value = getattr(self, key)
            if not (isinstance(value, Real) and least <= float(value) <= most):
                raise InputError(f"{key}: should be from {least} to {most}, not {value!r}")
        for key, most in _SHARES.items():
            if not 0 <= self.share(key) <= most:
                raise InputError(
                    f"{key}: should be from 0% to {most:.0%}, not {getattr(self, key)}"
                )
        for key in ("lead_time", "outside_lead_time"):
            if self.weeks(key) < 1:
                raise InputError(f"{key}: should be above 0, as goods in a loop take a period")
        self.weeks("switch_after")
        for key, terms in ("terms", self.terms), ("customer_terms", self.final_terms):
            with at(key):
                if any(part.steps for part in parse_terms(terms)):
                    raise InputError(f"{terms!r} follows the calendar, and an economy has no dates")
                terms_of(terms, _CALENDAR, self.periods)

    def share(self, key: str) -> float:
        with at(key):
            return parse_rate(getattr(self, key)).size

    def weeks(self, key: str) -> int:
        with at(key):
            return _CALENDAR.whole_periods(parse_span(getattr(self, key)))

    @cached_property
    def final_terms(self) -> str | float:
        return self.terms if self.customer_terms is None else self.customer_terms

    def comments(self, economy: Economy) -> list[str]:
        """The paragraphs at the top of the file."""
        flag = {x.name: _flag(x.name, getattr(self, x.name)) for x in fields(self)}
        rated = f"Inputs rated {flag['critical_from']} or more are critical. The others"
        no_ratings = "No input is critical, as no table of them was given. All"
        return [
            "Made by `chainsim import-economy`. The firms are synthetic: only their sums by sector "
            "are data. " + " ".join(reading.report for reading in economy.readings),
            "From the tables, which are taken to cover a year, with sellers in rows: each sector's "
            "output, what it buys from each sector, and its final demand, which is the rest of its "
            "output. Every price is 1, so goods and money are both in the table's unit. The run is "
            f"{flag['periods']} weeks.",
            f"Drawn, with {flag['seed']}: Pareto sizes with {flag['size_tail']}, none over half "
            f"its sector; about {flag['inputs']} inputs for a small firm, each from about "
            f"{flag['sellers']} firms, and more of both for a large one.",
            f"Money: {flag['terms']} between firms and {_flag('customer_terms', self.final_terms)} "
            f"for final demand, with steady open invoices. Profit is {flag['margin']} of sales, "
            f"or all value added if that is less. Of the remaining costs, {flag['overhead']} are "
            f"fixed. Cash is a week's costs, plus a lognormal reserve of {flag['cash_days']} of "
            f"costs at the median, with {flag['cash_spread']}. A firm fails on missing "
            f"{flag['fails_after']} payment runs in a row, and its goods then fetch "
            f"{flag['recovery']} of cost. There is no interest, penalty or holding cost.",
            f"Goods: {flag['lead_time']}. Each firm orders up to a fixed level, which keeps "
            f"{flag['stock_days'] if economy.stock_days is None else 'the days in the table'} of "
            f"its sales in stock, and can make {flag['spare_capacity']} more than usual. Final "
            f"demand has {flag['demand_sd']} of its mean, and is lost if it is not met at once.",
            f"A firm turns from a seller that holds an order past {flag['switch_after']}. "
            f"{no_ratings if economy.criticality is None else rated} can then be had outside, "
            f"with {flag['outside_lead_time']} and {flag['outside_premium']}. A firm with such an "
            "input keeps stock for at least the extra lead time.",
        ]


def in_weeks(days: float = YEAR) -> float:
    return days / (_CALENDAR.period_days or 1.0)


def _flag(key: str, value: object) -> str:
    return f"--{key.replace('_', '-')} {f'{value:g}' if isinstance(value, float) else value}"
