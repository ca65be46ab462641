"""One firm between its suppliers and its customers, from its files and what its analyst knows."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from chainsim.drafting.draft_text import Setting, Table
from chainsim.drafting.firm_files import FirmFiles
from chainsim.scenario.units import MONTH, parse_span

FIRM, SUPPLIERS, CUSTOMERS = "company", "vendors", "clients"
_NOTE_TITLES = {
    f"customers.{CUSTOMERS}.demand": "Sales",
    f"customers.{CUSTOMERS}.lateness": "Settled invoices",
    f"links.{FIRM}:{CUSTOMERS}.open_invoices": "Receivables",
    f"links.{SUPPLIERS}:{FIRM}.open_invoices": "Payables",
    f"links.{FIRM}:{CUSTOMERS}.terms": "Customer terms",
    f"links.{SUPPLIERS}:{FIRM}.terms": "Supplier terms",
    f"links.{SUPPLIERS}:{FIRM}.lead_time": "Lead time",
}
_HORIZON_DAYS = 91
_FEWEST_PERIODS = 6
_STAND_IN_MARKUP = 1.25


@dataclass(frozen=True)
class FirmDraft:
    files: FirmFiles
    facts: dict[str, Any]  # by the keywords of `init`; only those that were given
    path_to: Callable[[str], str]  # how the scenario names a data file

    def tables(self) -> list[Table]:
        return [
            ("", self._calendar()),
            (f"[suppliers.{SUPPLIERS}]", []),
            (f"[firms.{FIRM}]", self._firm()),
            (f"[customers.{CUSTOMERS}]", self._customers()),
            ("[[links]]", self._purchases()),
            ("[[links]]", self._sales()),
        ]

    def _fact(self, key: str, fact: str, stand_in: Any, meaning: str) -> Setting:
        if fact in self.facts:
            return Setting(key, self.facts[fact], meaning)
        return Setting(key, stand_in, meaning, flag=f"--{fact.replace('_', '-')}")

    def _filed(self, key: str, role: str, stand_in: Any, meaning: str, **more: Any) -> Setting:
        if role not in self.files.keys:
            return Setting(key, stand_in, meaning, flag=f"--{role}")
        keys = self.files.keys[role]
        kind = {"kind": more.pop("kind")} if "kind" in more else {}
        return Setting(key, kind | keys | {"file": self.path_to(keys["file"])} | more)

    def _calendar(self) -> list[Setting]:
        period = self._period()
        periods = max(math.ceil(_HORIZON_DAYS / parse_span(period.value).count), _FEWEST_PERIODS)
        return [
            Setting("format", 1),
            self._start(),
            period,
            Setting("periods", periods, "how far to look ahead"),
            Setting("seed", 1),
        ]

    def _period(self) -> Setting:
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
        return [
            self._fact("cash", "cash", 0, "cash in the bank"),
            self._fact("inventory", "stock", 0, "units on hand and on order"),
            self._fact("fixed_cost", "fixed_cost", "0/month", "wages, rent and other overhead"),
            Setting("holding_cost", "25%/year", "assumed: of a unit's cost, while it is on hand"),
            Setting("backorder_cost", "5%/week", "assumed: of its cost, while a customer waits"),
            Setting("interest_rate", "2%/year", "assumed: earned on cash"),
            Setting("default_penalty", "30%/year", "assumed: what paying late costs"),
            Setting("policy", "working-capital", "orders less when cash is short"),
            Setting("credit_line", {"limit": 0, "rate": "9%/year"}, "assumed: no overdraft"),
        ]

    def _customers(self) -> list[Setting]:
        season = {"season": self.facts["season"]} if "season" in self.facts else {}
        guess = {"kind": "gamma", "mean": 100, "sd": 30}
        return [
            self._filed("demand", "sales", guess, "units sold a period", kind="forecast", **season),
            Setting("shortage", "backorder", 'assumed: customers wait; or "lost"'),
            self._filed("lateness", "settled", "0 days", "how late they pay", kind="history"),
        ]

    def _purchases(self) -> list[Setting]:
        cost = float(f"{self.facts.get('price', _STAND_IN_MARKUP) / _STAND_IN_MARKUP:.4g}")
        return [
            Setting("seller", SUPPLIERS),
            Setting("buyer", FIRM),
            self._fact("price", "cost", cost, "what you pay for a unit"),
            self._fact("terms", "supplier_terms", "net 30", "the time that you have to pay"),
            self._fact("lead_time", "lead_time", "0 days", "the time from order to delivery"),
            self._filed("open_invoices", "payables", "steady", "the bills that you owe"),
        ]

    def _sales(self) -> list[Setting]:
        price = float(f"{self.facts.get('cost', 1) * _STAND_IN_MARKUP:.4g}")
        terms = self._fact(
            "terms", "customer_terms", "net 30", "the time that customers have to pay"
        )
        usual = self.files.lateness.usual_terms_days if self.files.lateness else None
        if terms.flag and usual is not None:
            terms = Setting("terms", f"net {usual}", "the commonest among the settled invoices")
        return [
            Setting("seller", FIRM),
            Setting("buyer", CUSTOMERS),
            self._fact("price", "price", price, "what you charge for a unit"),
            terms,
            self._filed("open_invoices", "receivables", "steady", "the invoices owed to you"),
        ]


def retitled(note: str) -> str:
    """A note in the analyst's words, in place of the keys of a file not yet seen."""
    keys, colon, text = note.partition(": ")
    return ", ".join(_NOTE_TITLES.get(key, key) for key in keys.split(", ")) + colon + text


def _length(days: float) -> str:
    for unit, size in ("month", MONTH), ("week", 7), ("day", 1):
        if math.isclose(count := round(days / size), days / size):
            return f"{count} {unit}{'s' * (count != 1)}"
    return f"{days:g} days"
