"""What an analyst should check in a draft, beyond how its files were read."""

from collections.abc import Iterator
from datetime import timedelta
from math import fsum
from typing import NamedTuple

from chainsim.core.errors import listing
from chainsim.core.numerals import counted
from chainsim.drafting.accounts import Account
from chainsim.drafting.commitments import GOODS, deliveries
from chainsim.drafting.firm_draft import FIRM, REVIEW_DAYS, FirmDraft
from chainsim.drafting.usual_terms import share_on_calendar
from chainsim.engines.model import Model
from chainsim.scenario.scenario import Scenario
from chainsim.tables.cells import figure
from chainsim.tables.invoices.choice import spelling

_MOST_NAMED = 5
_MISMATCH = 1.15
_LUMPY = 0.2  # of the trade, on one link and one due date a month


class Stocks(NamedTuple):
    """In units: what a week sells, what the policy orders up to, and what is coming in."""

    weekly: float
    level: float
    coming: float

    @property
    def usual(self) -> float:
        """On hand before an order, in a firm that has long been run this way."""
        return max(round(self.level - self.weekly - self.coming), 0)


def stocks_of(firm: FirmDraft, scenario: Scenario) -> Stocks:
    model = Model.of(scenario.replace({f"firms.{FIRM}.policy": "base-stock"}))  # with ample cash
    weekly = REVIEW_DAYS * sum(link.mean_flow for link in model.network.firms[FIRM].outputs)
    coming = sum(x.units for fact in GOODS for x in deliveries(firm.facts, fact, firm.start))
    level = float(model.plans[FIRM].thresholds_in(1).base_stock)
    return Stocks(weekly, level, coming * firm.unit)


def cautions(firm: FirmDraft, stocks: Stocks | None) -> Iterator[str]:
    files = firm.files
    yield from files.notes
    if files.is_in_money:
        yield (
            "With no --sales, the sales are the amounts invoiced, so a unit is 1 of sales and "
            "stock is counted at selling prices."
        )
    yield from _parties(firm)
    yield from _overdue(firm)
    yield from _sums(firm)
    for goods in deliveries(firm.facts, "on_order", firm.start):
        if firm.period_of("on_order", goods.day) < 1:
            yield (
                f"The goods on order for {goods.day} are shipped on the first day and take the "
                "lead time, so they come later. If they are billed already, use --in-transit."
            )
    if "where" in files.keys.get("sales", {}) and any(
        "where" not in files.keys[role] for role in files.ledgers
    ):
        yield "The sales are filtered and the invoices are not; check that they cover one trade."
    if stocks:
        yield from _first_order(firm, stocks)
        yield from _takings(firm)


def _parties(firm: FirmDraft) -> Iterator[str]:
    files = firm.files
    sides = (
        ("customer", firm.customers, files.sales_book),
        ("supplier", firm.suppliers, files.purchase_book),
    )
    for noun, accounts, book in sides:
        if own := [x for x in accounts if x.is_own]:
            source = (
                "the last half year's invoices" if book.history else "what is open, and its terms"
            )
            yield f"By {noun}, with shares from {source}: {_shares(own, accounts[len(own) :])}."
        elif firm.facts.get("by_party") and (book.owed or book.history):
            yield f"The files name no {noun} that matters enough for a link of its own."
    pool = firm.customers[-1]
    terms = pool.terms if pool.choice else firm.facts.get("customer_terms", pool.terms)
    is_lumpy = terms and pool.share * share_on_calendar(terms) > _LUMPY
    if is_lumpy and files.lateness and not pool.is_own and len(pool.parties) > 1:
        remedy = "" if firm.facts.get("by_party") else " --by-party lets them pay apart."
        yield (
            f"The new invoices of {pool.name} that fall due on one day are paid on one day, which "
            f"overstates the swings around it.{remedy}"
        )
    book = files.sales_book
    paid = {spelling(x.party) for x in book.history if x.paid}
    if (
        len(firm.customers) > 1
        and paid
        and book.owed
        and paid.isdisjoint(spelling(x.party) for x in book.owed)
    ):
        yield "No customer is in both lists of invoices; check that they name customers alike."


def _shares(own: list[Account], pools: list[Account]) -> str:
    text = listing((f"{x.name} {x.share:.0%}" for x in own), _MOST_NAMED)
    pooled = (f"; {len(x.parties):,} pooled as {x.name}, {x.share:.0%}" for x in pools)
    return text + "".join(pooled)


def _overdue(firm: FirmDraft) -> Iterator[str]:
    files = firm.files
    if not (ledger := files.ledgers.get("receivables")):
        return
    book = files.sales_book
    if firm.reads_habits and book.doubtful:
        largest = sorted(book.doubtful, key=lambda x: -x.amount)
        why = "older than any seen paid" if files.lateness else "overdue for a year"
        named = (f"{x.party} {figure(x.amount)} (due {x.due})" for x in largest)
        yield (
            f"Doubtful, and not counted on: {counted(len(largest), 'invoice')} {why}, "
            f"{figure(fsum(x.amount for x in largest))} in all: {listing(named)}."
        )
    counted_on = book.owed if firm.reads_habits else ledger.items
    overdue = fsum(x.amount for x in counted_on if x.due < ledger.as_of)
    if overdue and firm.reads_habits and files.lateness:
        yield f"The {overdue:,.2f} of overdue receivables comes in as those of its age have."
    elif overdue:
        yield (
            f"The {overdue:,.2f} of overdue receivables is collected in full, as if it fell due "
            "in the first period. Leave out any that you doubt"
            + (", or give --settled." if firm.reads_habits else ".")
        )


def _sums(firm: FirmDraft) -> Iterator[str]:
    if firm.files.sums:
        yield f"Scheduled sums: {firm.files.sums.report}"
    said = []
    for x in firm.sums:
        way = "in" if x.kind in ("income", "inflow") else "out"
        when = (
            f"every {x.every.removeprefix('1 ').replace('end of month', 'month-end')} from"
            if x.every
            else "on"
        )
        said.append(f"{x.name} {figure(x.amount)} {way} {when} {x.first}")
        if (end := x.last if x.every else x.first) and end < firm.start:
            yield f"{x.name} ends on {end}, before the start, so none of it is in the forecast."
    if said:
        yield f"Scheduled: {listing(said)}."


def _first_order(firm: FirmDraft, stocks: Stocks) -> Iterator[str]:
    if "stock" not in firm.facts or not stocks.weekly:
        return
    held = firm.facts["stock"] * firm.unit + stocks.coming
    weeks = (stocks.level - held) / stocks.weekly
    start = f"The policy orders up to {stocks.level:,.0f} units, and you have or expect {held:,.0f}"
    if weeks > 2:
        yield (
            f"{start}, so its first order is {weeks:.1f} weeks of sales. Give any goods that are "
            "coming with --in-transit or --on-order."
        )
    elif weeks < -1:
        yield (
            f"{start}, so it buys nothing for about {1 - weeks:.0f} weeks, which frees cash. To "
            f'keep your stock, set policy = {{ kind = "base-stock", level = '
            f"{held + stocks.weekly:.0f} }}."
        )


def _takings(firm: FirmDraft) -> Iterator[str]:
    """Sales tax, or goods that the sales leave out, would change the size of the firm overnight."""
    files, sales = firm.files, firm.files.sales
    days = sorted(x.issued for x in files.sales_book.recent() if x.issued)
    if not (sales and sales.first and sales.period_days and days and "price" in firm.facts):
        return
    step = timedelta(sales.period_days)
    rows = [(sales.first + n * step, units) for n, units in enumerate(sales.values)]
    rows = [(day, units) for day, units in rows if days[0] <= day and day + step <= days[-1]]
    if files.is_in_money or len(rows) * step < timedelta(56):
        return
    first, end = rows[0][0], rows[-1][0] + step
    sold = firm.facts["price"] * fsum(units for _, units in rows)
    billed = fsum(x.amount for x in files.sales_book.history if first <= (x.issued or end) < end)
    if max(sold, billed) > _MISMATCH * min(sold, billed):
        yield (
            f"From {first} to {end - timedelta(1)}, the sales at your price come to {sold:,.0f} "
            f"and the invoices to {billed:,.0f}. Check that they cover one trade, and that the "
            "price has any tax that is on the invoices."
        )
