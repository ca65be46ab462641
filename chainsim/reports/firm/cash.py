"""One firm's cash in one run: all that a report needs of a result."""

from dataclasses import dataclass, replace
from statistics import median_low
from typing import Any

import numpy as np

from chainsim.core.arithmetic import Array
from chainsim.network.loading import network_of
from chainsim.network.network import Network
from chainsim.network.parties import FirmSetup
from chainsim.reports.running import futures_in
from chainsim.reports.timescale import Timescale
from chainsim.results import cash_forecast, cash_weeks
from chainsim.results.estimates import Estimate, paired_difference
from chainsim.results.overview import estimates_of_firms
from chainsim.results.records import Close
from chainsim.results.result import Result
from chainsim.results.run_data import trace_in
from chainsim.scenario.units import Calendar

BAD = 0.05  # the share of futures that are as bad as "a bad future", or worse
_COMPARED = ("lowest_net_cash", "default_probability", "final_working_capital")

Row = dict[str, Any]


@dataclass(frozen=True)
class FirmCash:
    setup: FirmSetup
    time: Timescale
    tabled: Network  # as the tables of a result take it: this firm alone, with days for its periods
    trace: Array  # of this firm alone
    futures: int
    measures: dict[str, Estimate]
    changes: dict[str, Estimate]  # from the base, on the same draws
    bad_lowest: float
    misses: int  # futures with a missed payment
    first_miss: int | None  # its median period in those
    failure: int | None  # the median period of its bankruptcy, in the traced futures with one
    periods: dict[int, Row]  # rows of `cash_forecast`
    spans: dict[range, Row]  # rows of `cash_weeks`, which on a longer clock are periods
    tightest: range
    lows: Array  # how many of the traced futures have their lowest net cash in each period

    @classmethod
    def of(cls, result: Result, firm: str, base: Result) -> "FirmCash":
        time, futures, row = Timescale.of(result.scenario), futures_in(result), _row(result, firm)
        whole, setup = trace_in(result), time.network.firms[firm]
        assert whole is not None
        trace, firsts = whole[:, :, [row]], result.values(firm, "first_overdue")
        has_days = time.is_dated or cash_weeks.is_by_week(time.network)
        calendar = time.network.calendar if has_days else Calendar()
        alone = replace(time.network, firms={firm: setup}, calendar=calendar)
        periods, spans = (
            [dict(zip(x.COLUMNS, y, strict=True)) for y in x.rows(alone, trace, firsts[None])]
            for x in (cash_forecast, cash_weeks)
        )
        closes = Close(*trace[:, : alone.periods, 0])  # each by period and future
        net_cash, failed = np.asarray(closes.net_cash)[alone.warm_up :], np.asarray(closes.bankrupt)
        failures = (failed.argmax(axis=0)[failed.any(axis=0)] + 1).tolist()
        missed = firsts[:futures][~np.isnan(firsts[:futures])].astype(int).tolist()
        pair = (result._outcome, row), (base._outcome, _row(base, firm))
        return cls(
            setup=setup,
            time=time,
            tabled=alone,
            trace=trace,
            futures=futures,
            measures=estimates_of_firms(result, [firm])[firm],
            changes={x: paired_difference(*pair, x) for x in _COMPARED},
            bad_lowest=float(np.quantile(result.values(firm, "lowest_net_cash"), BAD)),
            misses=len(missed),
            first_miss=median_low(missed) if missed else None,
            failure=median_low(failures) if failures else None,
            periods=dict(zip(time.periods, periods, strict=True)),
            spans=dict(zip(cash_weeks.spans(alone), spans, strict=True)),
            tightest=cash_weeks.tightest(alone, trace)[firm],
            # Rounding keeps dust from choosing between equal lows, of which the first counts.
            lows=np.bincount(net_cash.round(6).argmin(axis=0) + time.periods.start).astype(float),
        )

    @property
    def is_sampled(self) -> bool:
        return self.futures > 1

    @property
    def traced(self) -> int:
        """The futures behind the figures by period: fewer than all in a large run."""
        return min(int(self.lows.sum()), self.futures)

    @property
    def chance_of_failing(self) -> float:
        return self.measures["bankruptcy_probability"].mean

    @property
    def lowest(self) -> float:
        return self.measures["lowest_net_cash"].mean

    @property
    def lowest_span(self) -> range:
        """The week that most often holds the low."""
        return max(self.spans, key=self.share_of_lows)

    @property
    def lowest_period(self) -> int:
        """The period of that week that most often does."""
        span = self.lowest_span
        return span.start + int(self.lows[span.start : span.stop].argmax())

    def share_of_lows(self, span: range) -> float:
        return float(self.lows[span.start : span.stop].sum() / self.lows.sum())

    def headroom(self, net_cash: float) -> float:
        return net_cash + self.setup.line_limit

    def column(self, name: str) -> list[float]:
        return [row[name] for row in self.periods.values()]


def _row(result: Result, firm: str) -> int:
    return list(network_of(result.scenario).firms).index(firm)
