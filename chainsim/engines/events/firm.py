"""The firm: its process through the phases of a period, which joins its two sides."""

from collections.abc import Callable

from chainsim.books import accounts as acc
from chainsim.books.discounts import running_costs
from chainsim.books.invoices import Invoice
from chainsim.engines.events import messages as msg
from chainsim.engines.events.agent import Agent, Process
from chainsim.engines.events.deciding import Manager
from chainsim.engines.events.goods.side import Goods
from chainsim.engines.events.money.side import Money
from chainsim.engines.events.office import Office
from chainsim.engines.events.tally import Tally
from chainsim.engines.events.world import World
from chainsim.network.parties import FirmSetup
from chainsim.policies.plan import Plan


class Firm(Agent):
    def __init__(self, setup: FirmSetup, plan: Plan | None, world: World) -> None:
        office, self.setup = Office(setup.name, setup.shocks, world), setup
        self.money = money = Money(office, setup)
        self.goods = goods = Goods(office, setup, money.invoicing, money.books.made)
        self.manager = Manager(world, setup, plan, goods, money.books) if plan else None
        self.tally = Tally(office, setup, goods, money)
        self.before_order: Callable[[], Process] | None = None  # where a game holds the clock
        super().__init__(office, money.books.receivables)
        office.mailbox |= {msg.Bill: self._on_bill, msg.CreditNote: self._on_credit_note}

    def live(self) -> Process:
        setup, office, goods, money = self.setup, self.office, self.goods, self.money
        network, clock, at = self.world.network, self.world.clock, self.world.clock.at
        ordering, shipping = clock.order(setup.tier), clock.ship(setup.tier)
        has_customers = any(link.to_customer for link in setup.outputs)
        manager, treasury, tally = self.manager, money.treasury, self.tally
        ask_caps = manager.limit_shipments if manager and manager.plan.limits_shipments else None
        limit = manager.limit_payments if manager and manager.plan.limits_payments else None
        is_owed_first = network.receipts_first and any(
            x in network.customers for x in self.world.contacts[office.name]
        )
        eventful = {setup.shocks.fails_at, *setup.shocks.cash_losses, *setup.schedule.sums}
        for period in range(1, network.last_period + 1):
            is_trading = period <= network.periods
            if period in eventful:
                yield at(period, clock.shocks)
                self._take_shocks()
                if is_trading and not office.has_failed:
                    money.enter_scheduled()
            if is_trading:
                yield at(period, ordering)
                if self.before_order:
                    yield from self.before_order()
                self._order()
                yield at(period, shipping)
                goods.ship(ask_caps)
            if is_trading and has_customers and network.receipts_first:
                yield at(period, clock.serve)
                goods.serve_customers(ask_caps)
            if limit or is_owed_first:
                yield at(period, clock.limit)
                if is_owed_first:
                    money.books.receivables.age(period, network.customers)
                if limit:
                    treasury.withhold(None if office.has_failed else limit)
            if treasury.can_raise_cash:
                yield at(period, clock.finance)  # its debtors must know whom they now owe
                treasury.raise_cash()
            yield at(period, clock.pay)
            treasury.pay(self._running_costs)
            tally.count_run()
            if is_trading and has_customers and not network.receipts_first:
                yield at(period, clock.serve)
                goods.serve_customers(ask_caps)
            yield at(period, clock.close)  # collections have come in by now
            money.close(goods.close() if is_trading else None)
            is_tired = treasury.runs_missed == setup.fails_after
            if is_trading and is_tired and not office.has_failed:
                yield at(period, clock.fail)
                self._fail(setup.recovery)
            if office.has_failed:
                yield at(period, clock.wind_up)
                money.wind_up()
            if self.world.has_aftermath:
                yield at(period, clock.record)
            tally.close()

    def _take_shocks(self) -> None:
        shocks, period = self.setup.shocks, self.world.period
        if loss := shocks.cash_losses.get(period):
            self.money.lose_cash(loss)
        if period == shocks.fails_at and not self.office.has_failed:
            self._fail(self.setup.recovery if shocks.recovery is None else shocks.recovery)

    def review(self) -> float:
        """The position that it orders from, which leaves out what late sellers hold."""
        if self.setup.switch_after is not None:
            self.goods.purchasing.review_sellers(self.setup.switch_after)
        return self.goods.position

    def _order(self) -> None:
        goods, manager, position = self.goods, self.manager, self.review()
        quantity = manager.order(position) if manager and goods.purchasing.is_reviewing else 0.0
        goods.order(quantity)
        self.tally.position = position + quantity

    def _running_costs(self) -> float:
        held, short = self.goods.stock, self.goods.sales.orders.total
        costs: float = running_costs(self.setup, held, short, self.world.network.costs_in_cash)
        return costs

    def _fail(self, recovery: float) -> None:
        self.office.announce_failure()
        self.goods.give_up()
        self.money.liquidate(recovery)

    def owe(self, invoice: Invoice) -> None:
        self.money.accounts.take_bill(invoice, acc.EQUITY)

    def hold(self, invoice: Invoice) -> None:
        self.money.accounts.take_claim(invoice, acc.EQUITY)

    def _on_bill(self, bill: msg.Bill) -> None:
        self.goods.purchasing.count_billed(bill.link, bill.quantity)
        self.money.accounts.enter_bill(bill)
        if bill.invoice.discount_until and bill.amount:
            self.money.treasury.discounts.consider(bill.link, bill.invoice)

    def _on_credit_note(self, note: msg.CreditNote) -> None:
        self.goods.purchasing.count_credited(note.link, note.quantity)
        self.money.accounts.enter_credit_note(note)

    def on_failure(self, notice: msg.Failure) -> None:
        super().on_failure(notice)
        self.goods.lose_contact(notice.source)
