"""The rules of the calendar and of cash, against values worked out by hand."""

from datetime import date

import numpy as np
import pytest

import chainsim
from tests.making import level, link, mean, one_firm, series, shock

DAILY = {"period": "1 day", "start": date(2024, 1, 1)}
DEPOSIT = "30% on order + 70% 2 periods"


@pytest.fixture
def column(engine):
    return lambda scenario, name: pytest.approx(
        series(chainsim.simulate(scenario, engine=engine), name), abs=1e-9
    )


def seller(demand, sells=(), firm=(), customer=(), **keys):
    """acme has no cash, and sells at 1 from ample stock."""
    return chainsim.Scenario(
        **{"periods": len(demand), **keys},
        firms={"acme": {"inventory": 1000, **dict(firm)}},
        customers={"shop": {"demand": {"kind": "constant", "mean": demand}, **dict(customer)}},
        links=[link("acme", "shop") | dict(sells)],
    )


def due(name="rent", amount=10, first=1, **keys):
    return {"firm": "acme", "name": name, "amount": amount, "first": first, **keys}


def days_that_move_cash(scenario, engine):
    rows = chainsim.simulate(scenario, engine=engine).table("periods")
    moves = np.diff([0, *(row["net_cash"] for row in rows)])
    return [str(row["date"]) for row, move in zip(rows, moves, strict=True) if abs(move) > 1e-9]


@pytest.mark.parametrize(
    ("terms", "invoice", "paid"),
    [
        ("30 days then end of month", "2024-01-15", "2024-02-29"),
        ("30 days end of month", "2024-01-15", "2024-02-29"),
        ("end of month then 30 days", "2024-01-15", "2024-03-01"),
        ("net 30 EOM", "2024-01-15", "2024-03-01"),
        ("EOM net 30", "2024-01-15", "2024-03-01"),
        ("5 days then day 5", "2020-01-01", "2020-02-05"),
        ("day 12 then end of month then day 20", "2024-08-10", "2024-09-20"),
        ("day 12 then end of month then day 20", "2024-08-15", "2024-10-20"),
        ("day 31", "2023-02-10", "2023-02-28"),
        ("day 5 or 20", "2024-01-06", "2024-01-20"),
        ("friday", "2024-01-05", "2024-01-05"),
        ("1 day then friday", "2024-01-05", "2024-01-12"),
    ],
)
def test_due_dates(engine, terms, invoice, paid):
    start = date.fromisoformat(invoice)
    scenario = seller([10] + [0] * 69, {"terms": terms}, period="1 day", start=start)
    assert days_that_move_cash(scenario, engine) == [paid]


def test_with_monthly_periods_an_invoice_is_dated_the_months_last_day(column):
    # 31 January and 30 days is 1 March, and 29 February and 30 days is 30 March.
    keys = DAILY | {"period": "1 month"}
    scenario = seller([1, 10, 100, 0], {"terms": "30 days then end of month"}, **keys)
    assert column(scenario, "cash") == [0, 0, 11, 111]


def test_a_deposit_is_due_on_the_order_and_the_rest_runs_from_shipment(column):
    scenario = seller([10, 0, 0, 0], {"terms": DEPOSIT}, shocks=[shock("outage", "acme", 1)])
    assert column(scenario, "cash") == [3, 3, 3, 10]


def test_a_lost_sale_bears_no_deposit(column):
    scenario = seller([10, 0, 0], {"terms": DEPOSIT}, {"inventory": 4}, {"shortage": "lost"})
    assert column(scenario, "cash") == [1.2, 1.2, 4]


def test_a_deposit_counts_towards_a_limit_only_once_its_goods_ship(column):
    stop = [shock("payment-stop", "shop", 1, 2)]
    scenario = seller([100, 0], {"terms": DEPOSIT, "credit_limit": 20}, shocks=stop)
    assert column(scenario, "shipped") == [20, 0]


def test_an_overdue_deposit_brings_a_hold(column):
    sells = {"terms": "30% on order + 70% 9 periods", "hold_after": 1}
    scenario = seller([10] * 4, sells, shocks=[shock("payment-stop", "shop", 1, 4)])
    assert column(scenario, "shipped") == [10, 10, 0, 0]


def test_the_deposit_on_a_cancelled_order_comes_back(column):
    scenario = one_firm(
        buys={"terms": DEPOSIT},
        customer={"demand": {"kind": "constant", "mean": 0}},
        shocks=[shock("outage", "mill", 1, 2), shock("bankruptcy", "mill", 3)],
        periods=4,
    )
    assert column(scenario, "cash") == [997, 997, 1000, 1000]


def test_a_discount_applies_to_its_own_instalment(column):
    scenario = seller([100, 0, 0, 0], {"terms": "40% on order + 60% 5/1 net 3"}, **DAILY)
    assert column(scenario, "cash") == [40, 97, 97, 97]


@pytest.mark.parametrize(
    ("row", "days"),
    [
        ({"first": date(2023, 12, 31), "every": "1 month"}, ["01-31", "02-29", "03-31"]),
        ({"first": date(2024, 1, 30), "every": "1 month"}, ["01-30", "02-29", "03-30"]),
        ({"first": date(2024, 2, 3), "every": "end of month"}, ["02-29", "03-31"]),
        (
            {"first": date(2023, 12, 22), "every": "2 weeks", "last": date(2024, 2, 2)},
            ["01-05", "01-19", "02-02"],
        ),
        ({"first": date(2023, 12, 31)}, []),
    ],
)
def test_the_days_of_a_scheduled_sum(engine, row, days):
    scenario = seller([0] * 92, scheduled=[due(**row)], **DAILY)
    assert days_that_move_cash(scenario, engine) == [f"2024-{day}" for day in days]


def test_sums_in_one_period_add_up(column):
    rows = [due(first=date(2024, 1, 1), every="1 week")]  # five Mondays, and then four
    scenario = seller([0, 0], scheduled=rows, **DAILY | {"period": "1 month"})
    assert column(scenario, "net_cash") == [-50, -90]


def test_sums_are_cash_whatever_costs_are_and_money_in_comes_first(engine, column):
    rows = [due("loan", 6, kind="inflow"), due("fee", 1, kind="income"), due(first=1)]
    scenario = seller([0], scheduled=[*rows, due("tax", 2, kind="outflow")], costs_in_cash=False)
    assert (column(scenario, "overdue"), column(scenario, "payables")) == ([5], [0])
    result = chainsim.simulate(scenario, engine=engine)
    assert (mean(result, "total_cost"), mean(result, "final_net_cash")) == pytest.approx((0, -5))


def test_sums_stop_when_the_firm_fails(column):
    rows, failure = (
        [due(every=1), due("fee", 1, every=1, kind="income")],
        shock("bankruptcy", "acme", 3),
    )
    scenario = seller([0] * 4, firm={"cash": 100}, scheduled=rows, shocks=[failure])
    assert column(scenario, "net_cash") == [91, 82, 82, 82]


class SpendsW(chainsim.Policy):
    """Its order shows the W that it saw."""

    name = "spends-w"

    def order(self, view):
        return view.effective_working_capital if view.period == 1 else 0.0


def first_w(engine, terms, sells=(), **keys):
    scenario = one_firm({"policy": SpendsW()}, {"terms": terms}, sells, **keys)
    return series(chainsim.simulate(scenario, engine=engine), "order")[0]


def test_w_foresees_only_the_sums_that_fall_by_the_time_the_order_is_paid(engine):
    rows = [due("a", 100, 1), due("b", 10, 3), due("c", 1, 5), due("d", 300, 2, kind="inflow")]
    assert first_w(engine, 3, {"terms": 3}, scheduled=rows) == pytest.approx(1190)


@pytest.mark.parametrize(("day", "seen"), [(30, 1040), (10, 1000)])
def test_w_expects_sales_by_their_real_due_dates(engine, day, seen):
    keys = DAILY | {"start": date(2024, 1, day), "periods": 40}
    assert first_w(engine, 3, {"terms": "end of month"}, **keys) == pytest.approx(seen)


def test_w_looks_the_mean_terms_ahead(engine):
    sells = {"open_invoices": [{"amount": 1, "due": 1}, {"amount": 10, "due": 4}], "terms": 40}
    keys = DAILY | {"start": date(2024, 1, 29), "periods": 40}
    assert first_w(engine, "end of month", sells, **keys) == pytest.approx(1011)


@pytest.mark.parametrize(("receipts_first", "seen"), [(False, 1001), (True, 1011)])
def test_w_counts_the_receipts_of_the_day_only_if_they_come_first(engine, receipts_first, seen):
    sells = {"open_invoices": [1, 10, 100], "terms": 3}
    assert first_w(engine, 1, sells, receipts_first=receipts_first) == pytest.approx(seen)


@pytest.mark.parametrize(("receipts_first", "overdue"), [(False, 10), (True, 0)])
def test_the_mornings_receipts_pay_the_afternoons_bills(column, receipts_first, overdue):
    scenario = seller([10], scheduled=[due()], receipts_first=receipts_first)
    assert column(scenario, "overdue") == [overdue]


def test_grace_counts_a_bills_age_and_not_the_short_runs(engine, column):
    scenario = seller([10] * 5, scheduled=[due(every=1)], grace=1)
    assert (column(scenario, "overdue"), column(scenario, "past_grace")) == ([10] * 5, [0] * 5)
    assert mean(chainsim.simulate(scenario, engine=engine), "default_probability") == 0


def test_failure_waits_for_grace_and_the_penalty_does_not(engine, column):
    firm = {"fails_after": 2, "default_penalty": 0.1}
    scenario = seller([0] * 5, firm=firm, scheduled=[due()], grace=2, costs_in_cash=False)
    assert column(scenario, "bankrupt") == [0, 0, 0, 1, 1]
    assert column(scenario, "cash_cost") == [1, 1, 1, 1, 0]
    assert mean(chainsim.simulate(scenario, engine=engine), "first_overdue") == 3


@pytest.mark.parametrize(("stop_ends", "blame"), [(2, (None, None)), (3, (4, "shop"))])
def test_blame_waits_for_grace(engine, stop_ends, blame):
    stop = [shock("payment-stop", "shop", 1, stop_ends)]
    scenario = seller([10, 0, 0, 0, 0], scheduled=[due(first=2)], grace=2, shocks=stop)
    risk = chainsim.contagion(scenario, replications=2, engine=engine).firms["acme"]
    assert (risk.first_overdue, risk.caused_by) == blame


def test_a_drawn_line_bears_interest_and_is_repaid(engine):
    firm = {"cash": 5, "credit_line": {"limit": 50, "rate": 0.1, "drawn": 25}}
    result = chainsim.simulate(seller([0, 30, 0], firm=firm), engine=engine)
    assert series(result, "credit_line") == pytest.approx([20, 22, 0])
    measures = "peak_credit_line", "lowest_net_cash", "final_net_cash"
    assert [mean(result, x) for x in measures] == pytest.approx([22, -22, 5.8])


@pytest.mark.parametrize(("early", "cash"), [(-2, [0, 10, 10, 10]), (-9, [10] * 4)])
def test_an_early_payer_never_pays_before_the_invoice_exists(column, early, cash):
    customer = {"lateness": early, "pays_early": True}
    assert column(seller([10, 0, 0, 0], {"terms": 3}, customer=customer), "cash") == cash


def test_an_opening_invoice_draws_from_the_lateness_that_is_still_possible(engine):
    # Due in period 2, it cannot be 3 early. The other two are 1 to 3. The old one is paid at once.
    lateness = {"kind": "discrete", "values": [-3, -1, 2], "weights": [4, 1, 3]}
    sells = {"open_invoices": [{"amount": 1, "due": 2}, {"amount": 100, "due": -20}]}
    scenario = seller([0] * 4, sells, customer={"lateness": lateness, "pays_early": True})
    cash = chainsim.simulate(scenario, 600, paths=["cash"], engine=engine).paths("acme", "cash")
    assert cash.mean(axis=0) == pytest.approx([100.25, 100.25, 100.25, 101], abs=0.06)


def test_a_doubtful_invoice_is_listed_and_left_out(engine):
    invoices = [{"amount": 1, "due": date(2023, 12, 12)}, {"amount": 777, "due": date(2023, 11, 1)}]
    scenario = seller([0], {"open_invoices": invoices, "doubtful_after": "30 days"}, **DAILY)
    result = chainsim.simulate(scenario, engine=engine)
    assert (series(result, "cash"), series(result, "receivables")) == ([1], [0])
    assert any("777" in note for note in result.notes)


def test_dates_name_periods_everywhere(column):
    def build(second, third):
        sells = {"open_invoices": [{"amount": 7, "due": third}], "terms": 1}
        return one_firm(
            {"policy": level(12)},
            sells=sells,
            shocks=[shock("payment-stop", "shop", second, third)],
            debts=[{"debtor": "acme", "creditor": "mill", "amount": 3, "due": second}],
            scheduled=[due(first=second, every=1, last=third)],
            **DAILY | {"period": "1 week"},
        )

    by_number = series(chainsim.simulate(build(2, 3)), "net_cash")
    assert column(build(date(2024, 1, 14), date(2024, 1, 15)), "net_cash") == by_number
