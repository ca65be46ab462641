"""What is read off a firm's books as a run goes on."""

from typing import TYPE_CHECKING

from chainsim.books import accounts as acc
from chainsim.results.records import Debtors, Default
from chainsim.scenario.network import LinkSetup

if TYPE_CHECKING:
    from chainsim.engines.events.firm import Firm


class Tally:
    def __init__(self, firm: "Firm") -> None:
        self.shipped = self.stranded = 0.0
        self._firm, self._ledger, self._record = firm, firm.ledger, firm.world.record
        self._warm_up = firm.world.network.warm_up
        self._closes = self._record.closes.setdefault(firm.name, []) if self._record else None
        self._debtors: list[Debtors] | None = None
        if self._record and firm.name in self._record.watched:
            self._debtors = self._record.debtors[firm.name] = []
        self._at_last_close = (0.0, 0.0, 0.0)
        self._demand_today = self._position = 0.0
        self._has_defaulted = False  # in the warm-up too
        self._start_measuring()

    def _start_measuring(self) -> None:
        self.demand = dict.fromkeys(self._firm.setup.outputs, 0.0)
        self.unfilled = dict.fromkeys(self._firm.setup.outputs, 0.0)
        self._lost_margin = self._peak_overdue = 0.0
        self._summed_payables = self._summed_receivables = self._summed_stock = 0.0
        self._first_overdue = 0
        self._before = self._running_totals()

    def _running_totals(self) -> dict[str, float]:
        ledger, purchasing = self._ledger, self._firm.purchasing
        return {
            "inventory_cost": ledger.inventory_cost,
            "cash_cost": ledger.cash_cost,
            "bad_debt": ledger.balances[acc.BAD_DEBT],
            "sales": 0.0 - ledger.balances[acc.SALES],
            "purchases": purchasing.purchases if purchasing else 0.0,
            "shipped": self.shipped,
            "stranded": self.stranded,
        }

    def count_position(self) -> None:
        if self._closes is not None:
            self._position = self._firm.position

    def count_unfilled(self) -> None:
        """Today's orders that have not been shipped, once no more can be today."""
        desk = self._firm.desk
        for link, quantity in desk.today.items():
            waiting = quantity if self._firm.has_failed else desk.orders.backlog.get(link, 0.0)
            self._demand_today += quantity
            self.demand[link] += quantity
            self.unfilled[link] += min(quantity, waiting)
        desk.today.clear()

    def lose(self, link: LinkSetup, quantity: float) -> None:
        self._lost_margin += quantity * (link.price - self._firm.setup.unit_price)

    def default(self, due: float, shortfall: float, was_stopped: bool) -> None:
        firm, record = self._firm, self._record
        is_first, self._has_defaulted = not self._has_defaulted, True
        self._first_overdue = self._first_overdue or firm.period
        self._peak_overdue = max(self._peak_overdue, shortfall)
        firm.world.note("default", firm.name, shortfall)
        if record and (is_first or record.keeps_reasons):
            record.defaults.append(Default(firm.period, firm.name, due, shortfall, was_stopped))

    def count_debtors(self) -> None:
        if self._debtors is not None:
            self._debtors.append(Debtors(*self._firm.receivables.by_debtor()))

    def close(self, ordered: float, overdue: float) -> None:
        firm, ledger, balances = self._firm, self._ledger, self._ledger.balances
        total_payables = self._total_payables()
        self._summed_payables += total_payables
        self._summed_receivables += balances[acc.RECEIVABLES]
        self._summed_stock += firm.stock + firm.inbound * firm.setup.bought_share
        if self._closes is not None:
            before = self._at_last_close
            now = self._at_last_close = ledger.inventory_cost, ledger.cash_cost, self.shipped
            self._closes.append(
                (
                    ordered,
                    self._demand_today,
                    firm.stock - firm.desk.orders.total,
                    balances[acc.CASH],
                    overdue,
                    ledger.net_cash,
                    0.0 - balances[acc.PAYABLES],
                    balances[acc.RECEIVABLES],
                    ledger.working_capital,
                    now[0] - before[0],
                    now[1] - before[1],
                    total_payables,
                    self._position,
                    now[2] - before[2],
                    0.0 - balances[acc.CREDIT_LINE],
                    float(bool(firm.purchasing and firm.purchasing.holds and not firm.has_failed)),
                    float(firm.has_failed),
                )
            )
        self._demand_today = 0.0
        if firm.period == self._warm_up:
            self._start_measuring()

    def _total_payables(self) -> float:
        return self._firm.books.payables.overdue - self._ledger.balances[acc.PAYABLES]

    def totals(self) -> dict[str, float]:
        now, firm = self._running_totals(), self._firm
        billed = sum(x for link, x in firm.desk.orders.backlog.items() if link.bills_on_order)
        return {name: now[name] - self._before[name] for name in now} | {
            "final_working_capital": self._ledger.working_capital,
            "final_total_payables": self._total_payables(),
            "bankruptcy_probability": float(self._firm.has_failed),
            "first_overdue": self._first_overdue,
            "peak_overdue": self._peak_overdue,
            "lost_margin": self._lost_margin,
            "demand": sum(self.demand.values()),
            "unfilled": sum(self.unfilled.values()),
            "summed_payables": self._summed_payables,
            "summed_receivables": self._summed_receivables,
            "summed_inventory": self._summed_stock,
            "final_goods": firm.stock + firm.inbound - billed,
        }
