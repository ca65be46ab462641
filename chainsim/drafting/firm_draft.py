"""One firm between its suppliers and its customers, from its files and what its analyst knows."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import cached_property
from typing import Any

from chainsim.core.errors import InputError, suggest
from chainsim.drafting import commitments
from chainsim.drafting.accounts import Account, accounts
from chainsim.drafting.draft_text import Setting, Table, header
from chainsim.drafting.facts import Facts, flag, has_own_clock
from chainsim.drafting.firm_files import TERMS_OF, FirmFiles
from chainsim.scenario.units import MONTH, Calendar, parse_span
from chainsim.tables.invoices.choice import spelling
from chainsim.tables.key_text import Keys
from chainsim.tables.sums import KnownSum

FIRM, SUPPLIERS, CUSTOMERS = "company", "vendors", "clients"
POLICY = Setting("policy", "cash-aware", "orders less as its money gets dearer")
REVIEW_DAYS = 7
_NOTE_TITLES = {
    r"customers\..*\.demand": "Sales",
    r"customers\..*\.lateness": "Settled invoices",
    rf"links\.{FIRM}:.*\.open_invoices": "Receivables",
    rf"links\..*:{FIRM}\.open_invoices": "Payables",
    rf"links\.{FIRM}:.*\.terms": "Customer terms",
    rf"links\..*:{FIRM}\.terms": "Supplier terms",
    rf"links\..*:{FIRM}\.lead_time": "Lead time",
}
_NOTE_KEYS = re.compile(
    r"((?:customers|links)\..+?\.(?:demand|lateness|open_invoices|terms|lead_time))"
    r"(?:(, )|( and [0-9,]+ more)?: )"
)
_HORIZON_DAYS = 91
_FEWEST_PERIODS = 6
_STAND_IN_MARKUP = 1.25


@dataclass(frozen=True)
class FirmDraft:
    files: FirmFiles
    facts: Facts
    path_to: Callable[[str], str]  # how the scenario names a data file
    usual_stock: float = 0  # stands in for a stock that was not given

    @property
    def reads_habits(self) -> bool:
        """Whether terms, early payers and doubtful invoices are taken from the invoices."""
        return not has_own_clock(self.facts) or self._is_by_party

    @property
    def _is_by_party(self) -> bool:
        return bool(self.facts.get("by_party"))

    @cached_property
    def customers(self) -> list[Account]:
        if not self.reads_habits:
            return [Account(CUSTOMERS)]
        book, stated = self.files.sales_book, self.facts.get("customer_terms")
        taken = {FIRM, SUPPLIERS}
        return accounts(book, CUSTOMERS, stated, by_party=self._is_by_party, taken=taken)

    @cached_property
    def suppliers(self) -> list[Account]:
        if not self.reads_habits:
            return [Account(SUPPLIERS)]
        book, stated = self.files.purchase_book, self.facts.get("supplier_terms")
        taken = {FIRM, CUSTOMERS, *(x.name for x in self.customers)}
        return accounts(book, SUPPLIERS, stated, by_party=self._is_by_party, taken=taken)

    @cached_property
    def sums(self) -> list[KnownSum]:
        filed = self.files.sums.sums if self.files.sums else ()
        return [*commitments.flagged_sums(self.facts, self.start), *filed]

    @property
    def start(self) -> date:
        day: date = self._start().value
        return day

    def tables(self) -> list[Table]:
        firm = (header("firms", FIRM), self._firm())
        sums = [commitments.scheduled_table(FIRM, x) for x in self.sums]
        sellers: list[Table] = [(header("suppliers", x.name), []) for x in self.suppliers]
        buyers = [(header("customers", x.name), self._customer(x)) for x in self.customers]
        purchases = [("[[links]]", self._purchases(x)) for x in self.suppliers]
        sales = [("[[links]]", self._sales(x)) for x in self.customers]
        if not self._is_by_party:
            return [("", self._calendar()), *sellers, firm, *sums, *buyers, *purchases, *sales]
        pairs = zip((*buyers, *sellers), (*sales, *purchases), strict=True)
        return [("", self._calendar()), firm, *sums, *(table for pair in pairs for table in pair)]

    def _fact(self, key: str, fact: str, stand_in: Any, meaning: str) -> Setting:
        if fact in self.facts:
            return Setting(key, self.facts[fact], meaning)
        return Setting(key, stand_in, meaning, flag=flag(fact))

    def _filed(self, key: str, role: str, stand_in: Any, meaning: str, **more: Any) -> Setting:
        if role not in self.files.keys:
            return Setting(key, stand_in, meaning, flag=flag(role))
        keys = self.files.keys[role]
        kind = {"kind": more.pop("kind")} if "kind" in more else {}
        return Setting(key, kind | keys | {"file": self.path_to(keys["file"])} | more)

    def _calendar(self) -> list[Setting]:
        period = self._period()
        periods = max(math.ceil(_HORIZON_DAYS / parse_span(period.value).count), _FEWEST_PERIODS)
        daily = [
            Setting("receipts_first", True, "a day's receipts can pay that day's bills"),
            Setting("grace", "0 days", "assumed: to pay any later than this is a shortfall"),
        ]
        return [
            Setting("format", 1),
            self._start(),
            period,
            Setting("periods", periods, "how far to look ahead"),
            *daily * self.files.is_daily,
            Setting("seed", 1),
        ]

    def _period(self) -> Setting:
        if self.files.is_daily:
            return Setting("period", "1 day", "every sum falls on its own date")
        sales, meaning = self.files.sales, "the time between orders, and between payment runs"
        days = (sales.period_days if sales else None) or 7.0
        if sales and sales.first is None and days == 7:
            return self._fact("period", "period", "1 week", "the time that a row of sales covers")
        return Setting("period", self.facts.get("period", _length(days)), meaning)

    def _start(self) -> Setting:
        meaning = "today: the day after the books were drawn up"
        days = [ledger.as_of for ledger in self.files.ledgers.values()]
        if as_of := self.facts.get("as_of", max(days, default=None)):
            return Setting("start", as_of + timedelta(days=1), meaning)
        if self.files.sales and self.files.sales.next_start:
            after = self.files.sales.next_start
            return Setting("start", after, "today; this is the day after the sales", "--as-of")
        return Setting("start", date.today(), "today: the day on which this was drafted")

    def _firm(self) -> list[Setting]:
        weekly = Setting("review_every", _length(REVIEW_DAYS), "assumed: the time between orders")
        split = Setting("sourcing", "split", "each order is divided by the suppliers' shares")
        return [
            self._fact("cash", "cash", 0, "cash in the bank"),
            self._stock(),
            self._overhead(),
            Setting("holding_cost", "25%/year", "assumed: of a unit's cost, while it is on hand"),
            Setting("backorder_cost", "5%/week", "assumed: of its cost, while a customer waits"),
            Setting("interest_rate", "2%/year", "assumed: earned on cash"),
            Setting("default_penalty", "30%/year", "assumed: what paying late costs"),
            POLICY,
            *[weekly] * self.files.is_daily,
            *[split] * (len(self.suppliers) > 1),
            self._overdraft(),
        ]

    @property
    def unit(self) -> float:
        """The scenario's units in one of the analyst's."""
        return float(self.facts.get("price", 1) if self.files.is_in_money else 1)

    def _stock(self) -> Setting:
        meaning = "units on hand" if self.files.is_daily else "units on hand and on order"
        meaning = "stock on hand, at selling prices" if self.files.is_in_money else meaning
        stock = self._fact("inventory", "stock", self.usual_stock, meaning)
        return stock if stock.flag else replace(stock, value=stock.value * self.unit)

    def _overhead(self) -> Setting:
        if not any(x.kind in ("", "expense") for x in self.sums):
            return self._fact(
                "fixed_cost", "fixed_cost", "0/month", "wages, rent and other overhead"
            )
        meaning = "assumed: " * ("fixed_cost" not in self.facts) + "overhead that is not scheduled"
        return Setting("fixed_cost", self.facts.get("fixed_cost", "0/month"), meaning)

    def _overdraft(self) -> Setting:
        facts = self.facts
        line = {"limit": facts.get("overdraft", 0), "rate": facts.get("overdraft_rate", "9%/year")}
        line |= {"drawn": facts["drawn"]} if "drawn" in facts else {}
        if "overdraft" not in facts:
            return Setting("credit_line", line, "assumed: no overdraft")
        meaning = "the overdraft" if "overdraft_rate" in facts else "assumed: the overdraft's rate"
        return Setting("credit_line", line, meaning)

    def _customer(self, account: Account) -> list[Setting]:
        more = {"season": self.facts["season"]} if "season" in self.facts else {}
        share, meaning = account.share, "units sold a period"
        more |= {"share": share} if share < 1 else {}
        guess = {"kind": "gamma", "mean": _rounded(100 * share), "sd": _rounded(30 * share**0.5)}
        demand = self._filed("demand", "sales", guess, meaning, kind="forecast", **more)
        if not share:
            demand = Setting("demand", {"kind": "constant", "mean": 0}, "has bought nothing lately")
        late = self._filed(
            "lateness", "settled", "0 days", "how late they pay", kind="history", **account.choice
        )
        early = Setting("pays_early", True, "each open invoice comes in as those of its age have")
        return [
            demand,
            Setting("shortage", "backorder", 'assumed: customers wait; or "lost"'),
            late,
            *[early] * self.reads_habits,
        ]

    def _purchases(self, account: Account) -> list[Setting]:
        price = self.facts.get("price", 1 if self.files.is_in_money else _STAND_IN_MARKUP)
        meaning = "the cost of 1 of sales" if self.files.is_in_money else "what you pay for a unit"
        cost = self._fact("price", "cost", _rounded(price / _STAND_IN_MARKUP), meaning)
        if self.files.is_in_money:
            cost = replace(cost, value=round(cost.value / self.unit, 6))
        share = Setting("share", account.share, "of your purchases")
        return [
            Setting("seller", account.name),
            Setting("buyer", FIRM),
            cost,
            *[share] * (len(self.suppliers) > 1),
            self._terms(account, "payables", "the time that you have to pay"),
            self._fact("lead_time", "lead_time", "0 days", "the time from order to delivery"),
            *self._open(account, "payables", "the bills that you owe"),
            *self._goods(account),
        ]

    def _sales(self, account: Account) -> list[Setting]:
        marked_up = _rounded(self.facts.get("cost", 1) * _STAND_IN_MARKUP)
        price = self._fact("price", "price", marked_up, "what you charge for a unit")
        if self.files.is_in_money:
            price = Setting("price", 1, "sales are counted in money")
        terms = self._terms(account, "receivables", "the time that customers have to pay")
        usual = self.files.lateness.usual_terms_days if self.files.lateness else None
        if terms.flag and usual is not None:
            terms = Setting("terms", f"net {usual}", "the commonest among the settled invoices")
        owed = self._open(account, "receivables", "the invoices owed to you")
        if self.reads_habits and any(not x.flag for x in owed):
            meaning = "no invoice was paid later" if self.files.lateness else "assumed"
            days = f"{self.files.patience} day{'s' * (self.files.patience != 1)}"
            owed.append(
                Setting("doubtful_after", days, f"{meaning}: older ones are not counted on")
            )
        return [Setting("seller", FIRM), Setting("buyer", account.name), price, terms, *owed]

    def _terms(self, account: Account, role: str, meaning: str) -> Setting:
        """The flag speaks for a whole side of the firm, and a party's invoices for that party."""
        stated = self._fact("terms", TERMS_OF[role], "net 30", meaning)
        if account.terms is None or not (stated.flag or account.choice):
            return stated
        is_mix = "% " in account.terms
        return Setting("terms", account.terms, "as on the invoices" + ", by their trade" * is_mix)

    def _open(self, account: Account, role: str, meaning: str) -> list[Setting]:
        """Nothing, for parties that the file does not name."""
        choice: Keys = account.choice
        if role in self.files.ledgers and "party" in choice:
            known = set(map(spelling, self.files.ledgers[role].parties))
            if not (names := [x for x in account.parties if spelling(x) in known]):
                return []
            choice = {"party": names if len(names) > 1 else names[0]}
        return [self._filed("open_invoices", role, "steady", meaning, **choice)]

    @cached_property
    def calendar(self) -> Calendar:
        return Calendar(parse_span(self._period().value).count, self.start, True)

    def period_of(self, fact: str, arrival: date) -> int:
        """When goods in transit arrive, and when goods on order must be shipped to do so."""
        lead_time = parse_span(self.facts.get("lead_time", 0) if fact == "on_order" else 0)
        return self.calendar.period_of(arrival) - self.calendar.whole_periods(lead_time)

    def _goods(self, account: Account) -> list[Setting]:
        keys = {
            "in_transit": ("open_shipments", "billed already: units that arrive"),
            "on_order": ("open_orders", "not yet billed: units that are shipped"),
        }
        settings = []
        for fact, (key, meaning) in keys.items():
            units: list[float] = []
            for goods in commitments.deliveries(self.facts, fact, self.start):
                share = account.share
                if goods.supplier:
                    share = self._supplier_of(fact, goods.supplier) is account
                if share:
                    period = max(self.period_of(fact, goods.day), 1)
                    units += [0.0] * (period - len(units))
                    units[period - 1] += round(goods.units * share * self.unit, 2)
            if units:
                settings.append(Setting(key, units, f"{meaning} in periods 1, 2, ..."))
        return settings

    def _supplier_of(self, fact: str, name: str) -> Account:
        named = {x: account for account in self.suppliers for x in (account.name, *account.parties)}
        for known, account in named.items():
            if spelling(known) == spelling(name):
                return account
        if len(self.suppliers) > 1:
            raise InputError(f"{fact}: the payables have no {name!r}; {suggest(name, named)}")
        return self.suppliers[0]


def retitled(note: str) -> str:
    """A note in the analyst's words, in place of the keys of a file not yet seen."""
    titles, at = [], 0
    while found := _NOTE_KEYS.match(note, at):
        titles += [title for keys, title in _NOTE_TITLES.items() if re.fullmatch(keys, found[1])]
        at = found.end()
        if not found[2]:
            return f"{', '.join(dict.fromkeys(titles))}: {note[at:]}"
    return note


def _rounded(value: float) -> float:
    return float(f"{value:.4g}")


def _length(days: float) -> str:
    for unit, size in ("month", MONTH), ("week", 7), ("day", 1):
        if math.isclose(count := round(days / size), days / size):
            return f"{count} {unit}{'s' * (count != 1)}"
    return f"{days:g} days"
