"""The event clock. Each period is cut into ticks, one or more for each phase."""

import simpy


class Clock:
    def __init__(self, tiers: int) -> None:
        self.env = simpy.Environment()
        self._coming: dict[int, simpy.Timeout] = {}
        self.dawn, self.shocks = 0, 1
        self.arrive = 2 + tiers  # after a tick of ordering for each tier
        self.supply = self.arrive + 1
        after_shipping = self.supply + 1 + tiers
        (
            self.due,
            self.pay,
            self.demand,
            self.serve,
            self.collect,
            self.close,
            self.fail,
            self.wind_up,
            self.write_off,
            self.record,
            self._ticks,
        ) = range(after_shipping, after_shipping + 11)

    def order(self, tier: int) -> int:
        """Buyers before sellers."""
        return self.arrive - 1 - tier

    def ship(self, tier: int) -> int:
        """Sellers before buyers."""
        return self.supply + 1 + tier

    @property
    def period(self) -> int:
        return int(self.env.now // self._ticks)

    def wait(self, period: int, tick: int) -> float:
        """How long it is until a tick: 0 or less if that has come."""
        return period * self._ticks + tick - self.env.now

    def at(self, period: int, tick: int) -> simpy.Timeout:
        """The event at a tick to come. All who wait for one tick share it, which is quicker."""
        time = period * self._ticks + tick
        event = self._coming.get(time)
        if event is None:
            event = self._coming[time] = simpy.Timeout(self.env, time - self.env.now)
        return event

    def forget_past(self) -> None:
        now = self.env.now
        self._coming = {time: event for time, event in self._coming.items() if time > now}

    def next_run(self) -> int:
        """The period of the next payment run."""
        period = self.period
        return period if self.wait(period, self.due) > 0 else period + 1

    def run_through(self, period: int) -> None:
        self.env.run(until=(period + 1) * self._ticks)
