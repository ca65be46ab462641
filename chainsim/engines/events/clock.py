"""The event clock. Each period is cut into ticks, one or more for each phase."""

from collections.abc import Callable
from itertools import count, islice

import simpy


class Clock:
    def __init__(self, tiers: int, receipts_first: bool) -> None:
        self.env = simpy.Environment()
        self._coming: dict[int, simpy.Timeout] = {}
        self.shocks = 0
        self.late_orders = 1 + tiers  # after a tick of ordering for each tier
        self.supply = self.late_orders + 1  # goods also arrive now
        ticks = count(self.supply + 1 + tiers)
        if receipts_first:
            self.demand, self.serve, self.customers_pay = islice(ticks, 3)
            self.net, self.limit, self.finance, self.pay, self.collect = islice(ticks, 5)
        else:
            self.net, self.limit, self.finance, self.pay = islice(ticks, 4)
            self.demand, self.serve, self.collect = islice(ticks, 3)
            self.customers_pay = self.collect
        self.close, self.fail, self.wind_up, self.write_off, self.record = islice(ticks, 5)
        self._ticks = next(ticks)

    def order(self, tier: int) -> int:
        """Buyers before sellers."""
        return self.late_orders - 1 - tier

    def ship(self, tier: int) -> int:
        """Sellers before buyers."""
        return self.supply + 1 + tier

    @property
    def period(self) -> int:
        return int(self.env.now // self._ticks)

    def at(self, period: int, tick: int) -> simpy.Timeout:
        """The event at a tick to come. All who wait for one tick share it, which is quicker."""
        time = period * self._ticks + tick
        event = self._coming.get(time)
        if event is None:
            event = self._coming[time] = simpy.Timeout(self.env, time - self.env.now)
        return event

    def before(self, period: int, tick: int, action: Callable[[simpy.Event], None]) -> None:
        """Act at a tick to come, ahead of the processes that wait for it."""
        self.at(period, tick).callbacks.insert(0, action)

    def forget_past(self) -> None:
        now = self.env.now
        self._coming = {time: event for time, event in self._coming.items() if time > now}

    def stop(self) -> None:
        """Drop the waits that outlast the run."""
        for event in self._coming.values():
            if event.callbacks:
                event.callbacks.clear()

    def next_run(self) -> int:
        """The period of the next payment run."""
        period = self.period
        return period if self.env.now % self._ticks < self.pay else period + 1

    def run_through(self, period: int) -> None:
        self.env.run(until=(period + 1) * self._ticks)
