"""Running replications on the event clock, one after another."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from chainsim.books import accounts as acc
from chainsim.books.invoices import Invoice
from chainsim.core.errors import PolicyError
from chainsim.engines.events.agent import Agent, Process
from chainsim.engines.events.firm import Firm
from chainsim.engines.events.money.clearing import net
from chainsim.engines.events.outsiders import Customer, Supplier
from chainsim.engines.events.world import World
from chainsim.engines.model import Advance, Model
from chainsim.engines.streams import Draws, draw
from chainsim.results.measures import Outcome, measure
from chainsim.results.records import Close, Record
from chainsim.system.garbage import collector_paused

_TIDY_EVERY = 64  # periods


@contextmanager
def original_faults() -> Iterator[None]:
    """SimPy raises a copy of a policy's fault, caused by the original."""
    try:
        yield
    except PolicyError as error:
        raise error.__cause__ or error from getattr(error.__cause__, "__cause__", None)


class Replication:
    def __init__(self, model: Model, draws: Draws, row: int, record: Record | None = None) -> None:
        model = model.struck_by(draws.shocks_of(row))
        network = self._network = model.network
        self.world = world = World(model, draws, row, record)
        self.firms = {
            x.name: Firm(x, model.plans.get(x.name), world) for x in network.firms.values()
        }
        self.suppliers = [Supplier(setup, world) for setup in network.suppliers.values()]
        customers = [Customer(setup, world) for setup in network.customers.values()]
        self._agents: dict[str, Agent] = {
            agent.office.name: agent
            for agent in (*self.suppliers, *self.firms.values(), *customers)
        }
        self._open_invoices()

    def _open_invoices(self) -> None:
        debts = set(self._network.debts)
        opening = [
            Invoice(channel, 0, due, amount, "debt" if channel in debts else "opening")
            for channel in self._network.channels
            for due, amount in channel.opening
        ]
        for invoice in opening:
            self._agents[invoice.channel.debtor].owe(invoice)
            self._agents[invoice.channel.creditor or ""].hold(invoice)
        for due, debtor in sorted({(x.due, x.channel.debtor) for x in opening if x.due < 1}):
            if firm := self.firms.get(debtor):
                firm.money.books.payables.mature(due)
                firm.money.books.payables.end_run()

    def start(self, advance: Advance | None = None) -> None:
        clock = self.world.clock
        clock.env.process(self._turn_calendar(advance))
        if self._network.netting_every:
            clock.env.process(self._clear(self._network.netting_every))
        for agent in self._agents.values():
            clock.env.process(agent.live())

    def run(self, last_period: int | None = None, advance: Advance | None = None) -> None:
        record = self.world.record
        self.start(advance)
        with original_faults(), collector_paused(keeps_much=bool(record and record.keeps_books)):
            self.world.clock.run_through(last_period or self._network.last_period)

    def _turn_calendar(self, advance: Advance | None) -> Process:
        clock, last = self.world.clock, self._network.last_period
        shocks, first_order = self._shock_starts(), clock.order(self._network.tiers - 1)
        struck = {*shocks, *(agent.office.shocks.fails_at for agent in self._agents.values())}
        struck |= {period for x in self._network.firms.values() for period in x.schedule.sums}
        ledgers = [firm.money.ledger for firm in self.firms.values()]
        for period in range(1, last + 1):
            # It asks a period ahead of any agent, so it is the first to wake at that tick.
            yield clock.at(period, clock.shocks if period in struck else first_order)
            self.world.period = period
            for ledger in ledgers:
                ledger.period = period
            for shock in shocks.get(period, ()):
                self.world.note(*shock)
            if not period % _TIDY_EVERY:
                clock.forget_past()
            if advance:
                advance(1 / last)

    def _clear(self, every: int) -> Process:
        for period in range(1, self._network.last_period + 1, every):
            yield self.world.clock.at(period, self.world.clock.net)
            sound = (firm for firm in self.firms.values() if not firm.office.has_failed)
            net(self.world, {firm.office.name: firm.money.books.payables for firm in sound})

    def _shock_starts(self) -> dict[int, list[tuple[str, str, float]]]:
        starts = defaultdict(list)
        for name, agent in self._agents.items():
            shocks = agent.office.shocks
            for kind, periods in ("payment-stop", shocks.payment_stops), ("outage", shocks.outages):
                for period in periods:
                    if period - 1 not in periods:
                        starts[period].append((kind, name, 0.0))
            for period, amount in shocks.cash_losses.items():
                starts[period].append(("cash-loss", name, amount))
            for period, _, factor in shocks.demand_factors:
                starts[period].append(("demand-shock", name, factor))
        return starts

    def dismiss(self) -> None:
        """Untie the agents from each other, so that their books are freed at once."""
        self.world.clock.stop()
        for agent in self._agents.values():
            agent.office.mailbox.clear()
        for part in (self.world, *self._agents.values()):
            vars(part).clear()

    def totals(self) -> dict[str, list[float]]:
        by_firm = [firm.tally.totals() for firm in self.firms.values()]
        totals = {name: [row[name] for row in by_firm] for name in by_firm[0]}
        bought = [
            np.sum([(0.0, 0.0), *(self.firms[x.seller].tally.on_link(x) for x in y.inputs)], axis=0)
            for y in self._network.customers.values()
        ]
        totals["customer_demand"], totals["customer_unfilled"] = (
            [x[n] for x in bought] for n in (0, 1)
        )
        return totals

    def claims(self) -> dict[str, list[float]]:
        """Who is owed what at the end, and what each supplier has gained."""
        agents, firms = self._agents, [firm.money for firm in self.firms.values()]
        return {
            "owed": [
                agents[x.creditor].receivables.claims[x].owed if x.creditor else 0.0
                for x in self._network.channels
            ],
            "lost": [
                agents[x.creditor].receivables.claims[x].written_off
                if x.creditor and x.debtor in self.firms
                else 0.0
                for x in self._network.channels
            ],
            "liabilities": [
                sum(x.owed for x in f.books.payables.items.values()) + f.ledger.drawn for f in firms
            ],
            "written_off": [-firm.ledger.balances[acc.UNPAID] for firm in firms],
            "supplier_value": [supplier.value for supplier in self.suppliers],
        }


def run(
    model: Model, seed: int, replications: range, traced: int = 0, advance: Advance | None = None
) -> Outcome:
    """The outcome of some replications, with every period of the first `traced` of them."""
    draws = draw(model.network, seed, replications)
    totals, claims, traces, paths = [], [], [], []
    kept = [Close._fields.index(name) for name in model.paths]
    for row in range(len(replications)):
        record = Record() if row < traced or kept else None
        with collector_paused():  # until the books are freed, so that it never scans them
            replication = Replication(model, draws, row, record)
            replication.run(advance=advance)
            totals.append(replication.totals())
            if model.values_claims:
                claims.append(replication.claims())
            replication.dismiss()
        if record and row < traced:
            traces.append({"trace": record.trace()})
        if record and kept:
            paths.append({"paths": record.trace()[kept]})
    extras = stacked(claims) | stacked(traces) | stacked(paths)
    return measure(stacked(totals), model.network) | extras


def stacked(rows: list[dict[str, Any]]) -> Outcome:
    names = rows[0] if rows else ()
    return {
        name: np.stack([np.array(x[name], dtype=float) for x in rows], axis=-1) for name in names
    }


def replay(
    model: Model,
    seed: int,
    replication: int,
    record: Record,
    last_period: int | None,
    advance: Advance | None,
) -> Record:
    """Fill in the record of one replication, counted from 0."""
    draws = draw(model.network, seed, range(replication, replication + 1))
    run = Replication(model, draws, 0, record)
    run.run(last_period, advance)
    run.dismiss()
    return record
