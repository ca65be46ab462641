"""What must hold of the books in any scenario."""

import random
from collections import Counter, defaultdict

import numpy as np
import pytest
from scipy.optimize import linprog

import chainsim
from chainsim.books import accounts as acc
from chainsim.engines.model import Model
from chainsim.engines.simulate import record_of
from chainsim.results.records import Close
from tests.making import events, one_firm, series
from tests.random_scenarios import random_keys, random_scenario


def near(value):
    return pytest.approx(value, abs=1e-6)


class Audit:
    """One random run, with each firm's balances rebuilt from its journal."""

    def __init__(self, seed):
        scenario = random_scenario(seed)
        model = Model.of(scenario)
        self.network, self.result = model.network, chainsim.simulate(scenario, engine="events")
        self.record = record_of(model, seed, 0, books=True)
        self.journal = self.result.table("journal")
        moves = defaultdict(lambda: np.zeros(self.network.periods + 1))
        for row in self.journal:
            moves[row["firm"], row["account"]][row["period"]] += row["debit"] - row["credit"]
        self._moves = moves

    def balance(self, firm, *accounts):
        """Debits less credits, at the opening and at each close."""
        return sum(self._moves[firm, account] for account in accounts).cumsum()

    def flow(self, kind, column, **match):
        return sum(row[column] for row in events(self.result, kind, **match))


@pytest.fixture(scope="module", params=range(1000, 1040))
def audit(request):
    return Audit(request.param)


def test_each_entry_balances_and_cash_is_never_negative(audit):
    entries, cash = Counter(), Counter()
    for row in audit.journal:
        assert min(row["debit"], row["credit"]) == 0
        entries[row["entry"]] += row["debit"] - row["credit"]
        if row["account"] == "cash":
            cash[row["firm"]] += row["debit"] - row["credit"]
            assert cash[row["firm"]] > -1e-9
    assert not any(entries.values())
    for firm in audit.network.firms:
        assert min(series(audit.result, "cash", firm)) >= 0
        assert series(audit.result, "cash", firm) == near(audit.balance(firm, "cash")[1:])


def test_open_items_sum_to_their_accounts(audit):
    for firm in audit.network.firms:
        owes = -audit.balance(firm, acc.PAYABLES, acc.OVERDUE, acc.CHARGES)
        is_owed = audit.balance(firm, acc.RECEIVABLES)
        for period in range(audit.network.periods + 1):
            assert sum(x.owed_after(period) for x in audit.record.bills[firm]) == near(owes[period])
            assert sum(x.owed_after(period) for x in audit.record.claims[firm]) == near(
                is_owed[period]
            )


def test_debtor_and_holder_agree_on_each_invoice(audit):
    firms = audit.network.firms
    bills = {
        x.invoice: x
        for f in firms
        for x in audit.record.bills[f]
        if x.invoice.channel.creditor in firms
    }
    claims = {
        x.invoice: x
        for f in firms
        for x in audit.record.claims[f]
        if x.invoice.channel.debtor in firms
    }
    assert bills.keys() == claims.keys()
    for invoice, bill in bills.items():
        for period in range(invoice.raised, audit.network.periods + 1):
            assert bill.owed_after(period) == claims[invoice].owed_after(period)


def test_the_change_in_working_capital_is_the_profit(audit):
    for firm in audit.network.firms:
        opening = -audit.balance(firm, acc.EQUITY)[0]
        profit = -audit.balance(firm, acc.OTHER_FLOWS, *acc.INCOME, *acc.EXPENSES)[1:]
        assert series(audit.result, "working_capital", firm) == near(opening + profit)
        assert abs(audit.balance(firm, acc.ROUNDING)[-1]) < 1e-6


def test_money_is_conserved(audit):
    """Between two firms, what one pays the other gets; and every payment is collected."""
    sent = Counter()
    for row in audit.journal:
        if row["account"] == "cash" and row["memo"] == "payment":
            sent[row["period"], row["firm"], row["counterparty"]] += row["credit"] - row["debit"]
    for (period, firm, party), amount in sent.items():
        if party in audit.network.firms:
            assert sent[period, party, firm] == near(-amount)
        elif party:
            paid = audit.flow("payment", "amount", period=period, source=firm, target=party)
            got = audit.flow("collection", "amount", period=period, source=party, target=firm)
            assert amount == near(paid - got)
    assert audit.flow("payment", "amount") == near(audit.flow("collection", "amount"))


def test_netting_changes_no_net_position(audit):
    for firm in audit.network.firms:
        assert audit.balance(firm, acc.NETTING) == near(0)


def test_goods_are_conserved(audit):
    for name, firm in audit.network.firms.items():
        last = Close(*audit.record.closes[name][-1])
        ordered = sum(row["demand"] for row in audit.result.table("periods") if row["firm"] == name)
        ordered += sum(x.opening_backlog for x in firm.outputs)
        shipped = audit.flow("shipment", "quantity", source=name)
        dropped = sum(audit.flow(x, "quantity", source=name) for x in ("cancellation", "lost-sale"))
        backlog = ordered - shipped - dropped
        arrived = [
            sum(audit.flow("arrival", "quantity", source=x.seller, target=name) for x in links)
            / links[0].units
            for links in firm.by_input
        ]
        stock = firm.stock + (min(arrived) if firm.assembles else sum(arrived)) - shipped
        assert min(stock, backlog) > -1e-6
        if last.bankrupt:
            assert (backlog, last.net_inventory) == near((0, 0))
        else:
            assert last.net_inventory == near(stock - backlog)
            assert audit.balance(name, acc.INVENTORY)[-1] == near(stock * firm.unit_value)


@pytest.mark.parametrize("seed", range(20))
def test_equation_8(seed):
    """w(t+1) = w(t) + (p - c) D - g - nu, with g and nu from (6) and (7)."""
    dice = random.Random(seed)
    h, b, r, e, c, p = 0.03, dice.uniform(0.09, 0.15), 0.003, 0.012, dice.uniform(1, 2), 2.1
    costs = {"holding_cost": h, "backorder_cost": b, "interest_rate": r, "default_penalty": e}
    m, capital = dice.randint(0, 5), dice.uniform(0, 30)
    scenario = one_firm(
        costs | {"cash": capital, "policy": "working-capital"},
        buys={"price": c, "terms": m},
        sells={"price": p, "terms": dice.randint(0, 5), "invoice_on": "order"},
        customer={"demand": {"kind": "normal", "mean": 10, "sd": 3}},
        periods=15,
        seed=seed,
    )
    net_cash, bills = capital, [0.0] * m
    for row in chainsim.simulate(scenario).table("periods"):
        bills.append(c * row["order"])
        short, x = bills.pop(0) - net_cash, row["net_inventory"]
        capital += (p - c) * row["demand"] - max(h * x, -b * x) - max(e * short, r * short)
        assert row["working_capital"] == near(capital)
        net_cash = row["net_cash"]


@pytest.mark.parametrize("seed", range(15))
def test_the_order_of_a_file_changes_nothing(seed):
    keys, dice = random_keys(seed), random.Random(seed)
    shuffled = dict(keys)
    for table in ("links", "debts", "shocks", "scheduled"):
        shuffled[table] = dice.sample(rows := keys.get(table, []), len(rows))
    for table in ("firms", "suppliers", "customers"):
        shuffled[table] = dict(dice.sample(list(keys[table].items()), len(keys[table])))
    one, other = (chainsim.simulate(chainsim.Scenario(**x), 12) for x in (keys, shuffled))
    for table in ("replications", "periods", "journal", "events"):
        assert one.table(table) == other.table(table)


@pytest.mark.parametrize("seed", range(8))
def test_debts_reach_the_eisenberg_noe_clearing_vector(seed, engine):
    dice, count = np.random.default_rng(seed), 5
    owes = dice.uniform(1, 30, (count, count)) * (1 - np.eye(count))
    cash, total = dice.uniform(1, 10, count), owes.sum(axis=1)
    # The clearing vector is the largest p with p <= total and p <= cash + receipts.
    relative = owes / total[:, None]
    clearing = linprog(
        -np.ones(count), np.eye(count) - relative.T, cash, bounds=[(0, x) for x in total]
    ).x
    scenario = chainsim.Scenario(
        periods=150,
        firms={str(i): {"cash": cash[i]} for i in range(count)},
        debts=[
            {"debtor": str(i), "creditor": str(j), "amount": owes[i, j]}
            for i, j in np.argwhere(owes)
        ],
    )
    result = chainsim.simulate(scenario, engine=engine)
    paid = [total[i] - series(result, "overdue", str(i))[-1] for i in range(count)]
    assert (clearing < total - 1e-6).any()
    assert paid == near(clearing)


def test_a_firm_that_stays_overdue_does_not_multiply_its_items():
    debts = [{"debtor": "a", "creditor": "b", "amount": 10, "penalty_share": 0.5}]
    scenario = chainsim.Scenario(
        periods=300, firms={"a": {"default_penalty": 0.01}, "b": {}}, debts=debts
    )
    record = record_of(Model.of(scenario), 0, 0, books=True)
    assert len(record.bills["a"]) == 1 + 2 * 300  # the debt, and each period's two penalties
    assert Close(*record.closes["a"][-1]).net_cash == pytest.approx(-10 * 1.01**300)
