"""What is read off the firms' two sides as a run goes on."""

import numpy as np

from chainsim.core.arithmetic import Array, times
from chainsim.engines.batch.arrays import Sum, column, indices
from chainsim.engines.batch.chunk import Chunk
from chainsim.engines.batch.goods.side import Goods
from chainsim.engines.batch.layout import Layout
from chainsim.engines.batch.money.side import Money
from chainsim.results.measures import Outcome
from chainsim.results.records import Close


class Totals:
    """Sums over links, from (L, R), and the firms' rows in the order of their names."""

    def __init__(self, layout: Layout) -> None:
        self.by_name = indices(layout.row[name] for name in layout.network.firms)
        self.by_seller, self.by_buyer = layout.by_seller(), layout.by_buyer()
        self.sales, self.purchases = (
            x(layout.link.price) for x in (layout.by_seller, layout.by_buyer)
        )
        customer = np.maximum(layout.buyer - layout.customers.start, -1)
        self.by_customer = Sum(customer, len(layout.network.customers))


class Tally:
    def __init__(self, chunk: Chunk, goods: Goods, money: Money, traced: int) -> None:
        self._chunk, self._goods, self._money, self._books = chunk, goods, money, money.books
        self._sum, layout = chunk.layout.once(Totals), chunk.layout
        shape = len(Close._fields), layout.network.last_period, layout.count, traced
        self._trace = np.empty(shape) if traced else None
        paths = layout.model.paths
        self._paths = np.empty((len(paths), *shape[1:3], chunk.count)) if paths else None
        self._start_measuring()
        self._at_last_close = self._flows()

    def _start_measuring(self) -> None:
        chunk = self._chunk
        self._peak, self._summed_inventory, self._summed_overdue = (chunk.zeros() for _ in range(3))
        self._sound_periods = np.zeros(self._peak.shape, dtype=np.int32)
        self._ordered, self._squared_order, self._squared_demand = (chunk.zeros() for _ in range(3))
        self._is_sound = np.ones(self._peak.shape, dtype=bool)
        self._lowest_cash, self._peak_line = chunk.zeros() + np.inf, chunk.zeros()
        # (C, R) for each side's bills, summed over the closes.
        self._summed_pending = [np.zeros(bills.pending.shape) for bills in self._books.bills]
        self._summed_late = [np.zeros(bills.pending.shape) for bills in self._books.bills]
        self._before = self._running_totals()

    def _flows(self) -> Outcome:
        sales, by_seller = self._goods.sales, self._sum.by_seller
        return {
            "inventory_cost": self._books.inventory_cost.copy(),
            "cash_cost": self._books.cash_cost.copy(),
            "shipped": by_seller(sales.shipped),
            "demand": by_seller(sales.orders.entered + sales.refused),
        }

    def _running_totals(self) -> Outcome:
        sales, summed = self._goods.sales, self._sum
        billed, unfilled = sales.billed, sales.refused + sales.unfilled
        return self._flows() | {
            "bad_debt": self._books.bad_debt.copy(),
            "stranded": self._goods.stranded.copy(),
            "lost_margin": sales.lost_margin,
            "sales": summed.sales(billed),
            "purchases": summed.purchases(billed),
            "unfilled": summed.by_seller(unfilled),
            "customer_demand": summed.by_customer(sales.orders.entered + sales.refused),
            "customer_unfilled": summed.by_customer(unfilled),
        }

    def close(self) -> None:
        chunk, goods, books = self._chunk, self._goods, self._books
        np.maximum(self._peak, self._money.treasury.overdue, out=self._peak)
        self._is_sound &= self._money.treasury.past_grace <= 0
        self._sound_periods += self._is_sound
        if chunk.period <= chunk.layout.network.periods:
            ordered, demand = goods.purchasing.ordered, goods.sales.demand_today
            self._ordered += ordered
            self._squared_order += ordered * ordered
            self._squared_demand += demand * demand
            np.minimum(self._lowest_cash, books.net_cash, out=self._lowest_cash)
            if books.has_line:
                np.maximum(self._peak_line, books.drawn, out=self._peak_line)
        self._summed_inventory += goods.stock
        self._summed_inventory += times(goods.purchasing.inbound, chunk.layout.firm.bought_share)
        self._summed_overdue += books.overdue
        is_late = chunk.any_failed or not books.queue.is_empty, True
        for side, bills in enumerate(books.bills):
            self._summed_pending[side] += bills.pending
            if is_late[side]:
                self._summed_late[side] += bills.arrears
            if bills.channels.has_charges:
                self._summed_late[side] += bills.charges
        if self._trace is not None or self._paths is not None:
            self._keep(self._closes())
        if chunk.period == chunk.layout.network.warm_up:
            self._start_measuring()

    def _keep(self, closes: Close) -> None:
        chunk = self._chunk
        for kept, names in (self._trace, Close._fields), (self._paths, chunk.layout.model.paths):
            for place, name in enumerate(names):
                if kept is not None:
                    values = getattr(closes, name)[self._sum.by_name, : kept.shape[-1]]
                    kept[place, chunk.period - 1] = values

    def _closes(self) -> Close:
        goods, books, before, payables = (
            self._goods,
            self._books,
            self._at_last_close,
            self._books.payables,
        )
        self._at_last_close = now = self._flows()
        is_held = self._sum.by_buyer(self._money.invoicing.held.astype(float)) > 0
        columns = {name: now[name] - before[name] for name in now} | {
            "order": goods.purchasing.ordered,
            "net_inventory": goods.stock - goods.sales.backlog,
            "cash": books.cash,
            "overdue": self._money.treasury.overdue,
            "net_cash": books.net_cash,
            "payables": payables,
            "receivables": books.receivables,
            "working_capital": books.working_capital(goods.value),
            "total_payables": payables + books.overdue,
            "position": goods.position + goods.purchasing.ordered,
            "credit_line": books.drawn,
            "on_hold": is_held & ~self._chunk.firm_failed,
            "bankrupt": self._chunk.firm_failed,
            "past_grace": self._money.treasury.past_grace,
        }
        return Close._make(columns[name] for name in Close._fields)

    def totals(self) -> Outcome:
        chunk, goods, books, now = self._chunk, self._goods, self._books, self._running_totals()
        first = chunk.layout.network.warm_up + 1 + self._sound_periods
        owed = zip(books.bills, self._summed_pending, self._summed_late, strict=True)
        payables = books.firm_bills.channels.by_debtor(self._summed_pending[0])
        totals = {name: now[name] - self._before[name] for name in now} | {
            "final_working_capital": books.working_capital(goods.value),
            "final_total_payables": books.payables + books.overdue,
            "final_goods": goods.unsold + goods.purchasing.inbound,
            "bankruptcy_probability": chunk.firm_failed.astype(float),
            "final_net_cash": books.net_cash,
            "lowest_net_cash": self._lowest_cash,
            "peak_credit_line": self._peak_line,
            "ordered": self._ordered,
            "squared_order": self._squared_order,
            "squared_demand": self._squared_demand,
            "first_overdue": first * ~self._is_sound,
            "peak_overdue": self._peak,
            "summed_payables": payables + self._summed_overdue,
            "summed_receivables": sum(
                (x.channels.by_creditor(y + z) for x, y, z in owed), chunk.zeros()
            ),
            "summed_inventory": self._summed_inventory,
        }
        by_name = self._sum.by_name
        return {x: y if x.startswith("customer") else y[by_name] for x, y in totals.items()}

    def trace(self) -> Outcome:
        kept = {"trace": self._trace, "paths": self._paths}
        return {name: values for name, values in kept.items() if values is not None}


class Claims:
    """Who is owed what at the end, and what each valued supplier has gained."""

    def __init__(self, chunk: Chunk, goods: Goods, money: Money) -> None:
        self._chunk, self._sales, self._money, layout = chunk, goods.sales, money, chunk.layout
        suppliers = list(layout.network.suppliers.values())
        valued = {x.name: row for row, x in enumerate(suppliers) if x.unit_costs}
        cost = {
            link: y for x in suppliers for link, y in zip(x.outputs, x.unit_costs, strict=False)
        }
        sellers = (valued.get(link.seller, -1) for link in layout.links)
        self._cost = Sum(sellers, len(suppliers), (cost.get(link, 0.0) for link in layout.links))
        debtors = (valued.get(x.debtor, -1) for x in money.books.outside_bills.channels.all)
        self._refunded = Sum(debtors, len(suppliers))
        self._is_valued = column(bool(x.unit_costs) for x in suppliers)
        self._growth = 1 + column(x.interest_rate or 0.0 for x in suppliers)
        self._value = np.zeros((len(suppliers), chunk.count))
        self._cost_so_far = self._cost(self._sales.billed)

    def close(self) -> None:
        if not self._cost.is_empty:
            before, self._cost_so_far = self._cost_so_far, self._cost(self._sales.billed)
            received = self._money.treasury.incoming[self._chunk.layout.suppliers] * self._is_valued
            gain = (
                received
                - self._refunded(self._money.paid_by_outsiders)
                + before
                - self._cost_so_far
            )
            self._value = self._value * self._growth + gain

    def totals(self) -> Outcome:
        books, layout = self._money.books, self._chunk.layout
        by_name, channels = layout.once(Totals).by_name, layout.network.channels
        place = {channel: row for row, channel in enumerate(channels)}
        owed, lost = np.zeros((2, len(channels), self._chunk.count))
        for bills in books.bills:
            owed[[place[x] for x in bills.channels.all]] = bills.owed
        lost[[place[x] for x in books.firm_bills.channels.all]] = self._money.written_off
        has_creditor: Array = column(channel.creditor is not None for channel in channels)
        return {
            "owed": owed * has_creditor,
            "lost": lost * has_creditor,
            "liabilities": (books.cash - books.net_cash - books.unpaid + books.payables)[by_name],
            "written_off": books.unpaid[by_name],
            "supplier_value": self._value,
        }
