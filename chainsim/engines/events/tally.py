"""What is read off a firm's two sides as a run goes on."""

import math

from chainsim.books import accounts as acc
from chainsim.engines.events.goods.side import Goods
from chainsim.engines.events.money.side import Money
from chainsim.engines.events.office import Office
from chainsim.network.links import LinkSetup
from chainsim.network.parties import FirmSetup
from chainsim.results.records import Debtors, Default


class Tally:
    def __init__(self, office: Office, setup: FirmSetup, goods: Goods, money: Money) -> None:
        self._office, self._world, self._goods, self._money = office, office.world, goods, money
        self._ledger, self._bought_share = money.ledger, setup.bought_share
        self._network = office.world.network
        self._record = record = office.world.record
        self._closes = record.closes.setdefault(setup.name, []) if record else None
        self._debtors: list[Debtors] | None = None
        if record and setup.name in record.watched:
            self._debtors = record.debtors[setup.name] = []
        self._at_last_close = (0.0, 0.0, 0.0)
        self.position = 0.0  # after today's order
        self._has_defaulted = False  # in the warm-up too
        self._start_measuring()

    def _start_measuring(self) -> None:
        self._peak_overdue = self._summed_payables = 0.0
        self._summed_receivables = self._summed_inventory = 0.0
        self._first_overdue = 0
        self._ordered = self._squared_order = self._squared_demand = 0.0
        self._lowest_cash, self._peak_line = math.inf, 0.0
        self._before = self._running_totals()
        self._by_link_before = self._goods.demand.copy(), self._goods.unfilled.copy()

    def _running_totals(self) -> dict[str, float]:
        ledger, goods = self._ledger, self._goods
        return {
            "inventory_cost": ledger.inventory_cost,
            "cash_cost": ledger.cash_cost,
            "bad_debt": ledger.balances[acc.BAD_DEBT],
            "sales": 0.0 - ledger.balances[acc.SALES],
            "purchases": self._money.accounts.purchases,
            "shipped": goods.sales.shipped,
            "stranded": goods.stranded,
            "lost_margin": goods.lost_margin,
            "demand": sum(goods.demand.values()),
            "unfilled": sum(goods.unfilled.values()),
        }

    def on_link(self, link: LinkSetup) -> tuple[float, float]:
        """What was asked for, and what of it was not shipped at once."""
        demand, unfilled = self._by_link_before
        return self._goods.demand[link] - demand[link], self._goods.unfilled[link] - unfilled[link]

    def count_run(self) -> None:
        office, treasury, record = self._office, self._money.treasury, self._record
        if self._debtors is not None:
            self._debtors.append(Debtors(*self._money.books.receivables.by_debtor()))
        if treasury.overdue > self._peak_overdue:
            self._peak_overdue = treasury.overdue
        if not (shortfall := treasury.past_grace):
            return
        is_first, self._has_defaulted = not self._has_defaulted, True
        period = self._world.period
        self._first_overdue = self._first_overdue or period
        self._world.note("default", office.name, shortfall)
        if record and (is_first or record.keeps_reasons):
            default = Default(period, office.name, treasury.due, shortfall, office.is_stopped)
            record.defaults.append(default)

    def close(self) -> None:
        goods, ledger, balances = self._goods, self._ledger, self._ledger.balances
        total_payables, period = self._total_payables(), self._world.period
        self._summed_payables += total_payables
        self._summed_receivables += balances[acc.RECEIVABLES]
        self._summed_inventory += goods.stock + goods.inbound * self._bought_share
        if period <= self._network.periods:
            ordered, demand = goods.ordered, goods.demand_today
            self._ordered += ordered
            self._squared_order += ordered * ordered
            self._squared_demand += demand * demand
            if (net_cash := ledger.net_cash) < self._lowest_cash:
                self._lowest_cash = net_cash
            if (drawn := -balances[acc.CREDIT_LINE]) > self._peak_line:
                self._peak_line = drawn
        if self._closes is not None:
            before, has_failed = self._at_last_close, self._office.has_failed
            now = self._at_last_close = ledger.inventory_cost, ledger.cash_cost, goods.sales.shipped
            self._closes.append(
                (
                    goods.ordered,
                    goods.demand_today,
                    goods.stock - goods.sales.orders.total,
                    balances[acc.CASH],
                    self._money.treasury.overdue,
                    ledger.net_cash,
                    0.0 - balances[acc.PAYABLES],
                    balances[acc.RECEIVABLES],
                    ledger.working_capital,
                    now[0] - before[0],
                    now[1] - before[1],
                    total_payables,
                    self.position,
                    now[2] - before[2],
                    0.0 - balances[acc.CREDIT_LINE],
                    float(bool(goods.purchasing.holds and not has_failed)),
                    float(has_failed),
                    self._money.treasury.past_grace,
                )
            )
        if period == self._network.warm_up:
            self._start_measuring()

    def _total_payables(self) -> float:
        return self._money.books.payables.overdue - self._ledger.balances[acc.PAYABLES]

    def totals(self) -> dict[str, float]:
        now, goods = self._running_totals(), self._goods
        billed = sum(x * link.prebilled for link, x in goods.sales.orders.backlog.items())
        return {name: now[name] - self._before[name] for name in now} | {
            "final_working_capital": self._ledger.working_capital,
            "final_total_payables": self._total_payables(),
            "final_goods": goods.stock + goods.inbound - billed,
            "bankruptcy_probability": float(self._office.has_failed),
            "final_net_cash": self._ledger.net_cash,
            "lowest_net_cash": self._lowest_cash,
            "peak_credit_line": self._peak_line,
            "ordered": self._ordered,
            "squared_order": self._squared_order,
            "squared_demand": self._squared_demand,
            "first_overdue": self._first_overdue,
            "peak_overdue": self._peak_overdue,
            "summed_payables": self._summed_payables,
            "summed_receivables": self._summed_receivables,
            "summed_inventory": self._summed_inventory,
        }
