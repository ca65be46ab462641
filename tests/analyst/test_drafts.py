"""`init` drafts the firm as it is: its parties, their habits, and what it has agreed to."""

import shutil
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import chainsim
from benchmarks import wholesaler
from chainsim.drafting.usual_terms import mixed, terms_shown
from chainsim.network.loading import network_of
from chainsim.tables import OpenInvoice
from tests.analyst.test_init import SAMPLES, opening

FILES = {"sales": "sales.csv", "receivables": "invoices.csv", "payables": "bills.csv"}
KNOWN = {"cash": 4000, "price": 12, "cost": 8, "lead_time": "7 days"}
OLD = """Customer,Invoice date,Due date,Open balance
Alder,2022-01-03,2022-02-02,900000
Birch,2025-04-10,2025-05-10,600
"""


@pytest.fixture(autouse=True)
def among_the_samples(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES / "wholesaler", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def rows_of(file):
    return [line.split(",") for line in Path(file).read_text().splitlines()[4:]]


def counted_on():
    """What the list has open, but for the invoice of 2025."""
    return sum(int(x[4]) for x in rows_of("invoices.csv") if not x[5] and x[1] > "2026")


def said(draft, text):
    return any(text in note for note in draft.notes)


def test_the_samples_are_those_that_the_script_makes():
    wholesaler.write(Path("again"), wholesaler.CUSTOMERS, wholesaler.SUPPLIERS)
    for file in Path("again").iterdir():
        assert file.read_text() == Path(file.name).read_text()


def test_each_party_gets_the_terms_share_and_lateness_that_made_its_invoices():
    draft = chainsim.init(**FILES, **KNOWN, by_party=True)
    scenario = chainsim.load(draft)
    links = {x.buyer if x.seller == "company" else x.seller: x for x in scenario.links}
    for name, share, terms, late, gap in wholesaler.CUSTOMERS[:8]:
        assert links[name].terms == terms
        assert scenario.customers[name].demand.share == approx(share, rel=0.15)
        delay = network_of(scenario).customers[name].lateness
        assert np.dot(delay.values, delay.chances) == approx(late, abs=4 if gap == 7 else 10)
    for name, share, terms in wholesaler.SUPPLIERS:
        assert (links[name].terms, links[name].share) == (terms, approx(share, abs=0.03))
    assert sum(x.demand.share for x in scenario.customers.values()) == approx(1, abs=1e-9)
    assert "clients" in scenario.customers
    books = opening(draft)
    assert books["receivables"] == counted_on()
    assert books["payables"] == -sum(int(x[4]) for x in rows_of("bills.csv"))
    assert said(draft, "forecast of sales over") and said(draft, "forecast of collections over")


def test_a_draft_with_no_stock_given_buys_steadily_once_a_week():
    ample = KNOWN | {"cash": 500_000}  # on an overdraft, the policy starts by running stock down
    scenario = chainsim.load(chainsim.init(**FILES, **ample))
    assert (scenario.period, scenario.receipts_first) == ("1 day", True)
    orders = [x["order"] for x in chainsim.simulate(scenario).table("periods")]
    assert [n for n, order in enumerate(orders) if order] == list(range(0, 91, 7))
    assert orders[0] == approx(wholesaler.WEEKLY, rel=0.1)


@pytest.mark.parametrize(("stock", "text"), [(0, "weeks of sales"), (20_000, "buys nothing for")])
def test_a_stock_far_from_the_policys_is_pointed_out(stock, text):
    assert said(chainsim.init(sales="sales.csv", **KNOWN, stock=stock), text)


@pytest.mark.parametrize("clock", [{"period": "1 week"}, {"season": 1}])
def test_a_period_or_a_season_gives_the_plainer_draft(clock):
    draft = chainsim.init(**FILES, **KNOWN, **clock)
    scenario = chainsim.load(draft)
    assert (scenario.period, scenario.receipts_first) == ("1 week", False)
    assert not scenario.customers["clients"].pays_early
    assert opening(draft)["receivables"] > counted_on()


@pytest.mark.parametrize("role", ["receivables", "settled"])
def test_one_list_of_invoices_is_enough(role):
    draft = chainsim.init(**{role: "invoices.csv"}, price=12, cost=9, stock=100)
    scenario = chainsim.load(draft)
    assert [x.price for x in scenario.links] == [0.75, 1]
    books = opening(draft)
    assert (books["receivables"], books["inventory"]) == (counted_on(), 900)
    weekly = 7 * network_of(scenario).links[0].mean_flow
    assert weekly == approx(wholesaler.WEEKLY * wholesaler.PRICE, rel=0.15)


def test_a_draft_of_a_past_day_knows_nothing_of_what_came_later():
    then = chainsim.init("then.toml", receivables="invoices.csv", as_of="2026-01-31")
    rows = [[*x[:5], x[5] * (x[5] < "2026-02")] for x in rows_of("invoices.csv")]
    header = Path("invoices.csv").read_text().splitlines()[3]
    Path("cut.csv").write_text(
        "\n".join([header, *(",".join(x) for x in rows if x[1] < "2026-02")])
    )
    cut = chainsim.init("cut.toml", receivables="cut.csv", as_of="2026-01-31")
    one, other = (network_of(chainsim.load(x)).customers["clients"] for x in (then, cut))
    assert one.lateness.chances == approx(other.lateness.chances)
    assert one.demand.means == approx(other.demand.means, rel=0.05)


def test_a_list_that_names_no_day_is_taken_at_its_last_entry():
    Path("bare.csv").write_text(Path("invoices.csv").read_text().partition("\n\n")[2])
    last = max(day for x in rows_of("invoices.csv") for day in (x[1], x[5]))
    assert str(chainsim.load(chainsim.init(receivables="bare.csv")).start - timedelta(1)) == last


def test_an_invoice_of_three_years_ago_is_listed_and_not_counted_on():
    Path("old.csv").write_text(OLD)
    for by_party in False, True:
        draft = chainsim.init(
            f"{by_party}.toml", receivables="old.csv", as_of="2025-05-31", by_party=by_party
        )
        assert opening(draft)["receivables"] == 600
        assert said(draft, "Alder 900,000 (due 2022-02-02)")


def test_names_stay_as_they_are_and_never_collide():
    names = ['"A ""B"": C. Ltd."', "company", "clients", "Both", "é = [1]"]
    lines = [f"{name},2026-07-{n + 10},{100 + n}" for n, name in enumerate(names)]
    Path("owed.csv").write_text("\n".join(["Customer,Due date,Amount", *lines]), encoding="utf-8")
    Path("owing.csv").write_text("Supplier,Due date,Amount\nBoth,2026-07-10,70\n")
    files = {"receivables": "owed.csv", "payables": "owing.csv"}
    draft = chainsim.init(**files, as_of="2026-06-30", by_party=True)
    scenario = chainsim.load(draft)
    assert set(scenario.customers) == {
        'A "B": C. Ltd.',
        "company 2",
        "clients 2",
        "Both",
        "é = [1]",
    }
    assert (set(scenario.suppliers), opening(draft)["receivables"]) == ({"Both 2"}, 510)


def test_many_small_customers_are_pooled_and_nothing_is_lost():
    lines = [f"Shop {n},2026-07-10,{1000 if n < 2 else 10}" for n in range(202)]
    Path("owed.csv").write_text("\n".join(["Customer,Due date,Amount", *lines]))
    draft = chainsim.init(receivables="owed.csv", as_of="2026-06-30", by_party=True)
    scenario = chainsim.load(draft)
    assert list(scenario.customers) == ["Shop 0", "Shop 1", "clients"]
    assert opening(draft)["receivables"] == 4000
    slip = scenario.replace({"links.company:Shop 0.open_invoices.party": "Shop O"})
    notes = " ".join(network_of(slip).notes)
    assert "has no party 'Shop O'" in notes
    assert "no link takes the open invoices of Shop 0." in notes
    read_apart = scenario.replace({"links.company:Shop 0.open_invoices.as_of": "2026-06-29"})
    assert "no link takes" not in " ".join(network_of(read_apart).notes)


def test_sums_and_the_overdraft_come_from_flags_and_a_table():
    draft = chainsim.init(
        as_of="2026-06-30",
        payroll=["22,000/month", "100 every 2 weeks from 2026-07-03 until 2026-07-20"],
        tax="50 on 2026-01-31",
        scheduled="sums.csv",
        **{"overdraft": 500, "overdraft_rate": "7%/year", "drawn": 200},
    )
    scenario = chainsim.load(draft)
    assert [(x.name, x.amount, str(x.first), x.every, x.kind) for x in scenario.scheduled] == [
        ("payroll", 22_000, "2026-07-31", "end of month", "expense"),
        ("payroll", 100, "2026-07-03", "2 weeks", "expense"),
        ("tax", 50, "2026-01-31", None, "outflow"),
        ("rent", 9000, "2026-09-29", "3 months", "expense"),
        ("van loan", 1500, "2026-07-15", "1 month", "outflow"),
        ("income tax", 12_000, "2026-08-07", None, "outflow"),
    ]
    assert scenario.scheduled[1].last == date(2026, 7, 20)
    line = scenario.firms["company"].credit_line
    assert (line.limit, line.rate, line.drawn) == (500, "7%/year", 200)
    assert said(draft, "tax ends on 2026-01-31, before the start")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("rent,-9,2026-09-29,,", "row 2: '-9' is negative"),
        ("rent,9,,,", "row 2: a sum needs"),
        ("rent,9,2026-09,,", "names no day"),
        ("rent,9,2026-09-29,often,", "rent: every"),
        ("rent,9,2026-09-29,,cost", "rent: kind"),
    ],
)
def test_a_bad_sum_is_named(row, cause):
    Path("bad.csv").write_text(f"Name,Amount,First,Every,Kind\n{row}\n")
    with pytest.raises(chainsim.InputError, match=cause):
        chainsim.init(scheduled="bad.csv")


def test_goods_arrive_on_their_days_and_only_those_on_order_are_billed():
    goods = {"in_transit": "30 on 2026-07-03", "on_order": "50 on 2026-07-10 from hill farm co-op"}
    draft = chainsim.init(payables="bills.csv", **KNOWN, **goods, stock=0, by_party=True)
    idle = {"customers.clients.demand": {"kind": "constant", "mean": 0}}
    rows = chainsim.simulate(chainsim.load(draft).replace(idle)).table("periods")
    assert [x["net_inventory"] for x in rows[:10]] == approx([0, 0, *[30] * 7, 80])
    assert rows[1]["payables"] == approx(sum(int(x[4]) for x in rows_of("bills.csv")))
    paid = sum(int(x[4]) for x in rows_of("bills.csv") if x[3] == "2026-07-03")
    assert rows[2]["payables"] - rows[1]["payables"] == approx(50 * 8 - paid)
    with pytest.raises(chainsim.InputError, match="did you mean 'Hill Farm Co-op'"):
        chainsim.init(
            "b.toml", payables="bills.csv", by_party=True, on_order="5 on 2026-07-10 from Hill Farm"
        )


def test_terms_on_the_calendar_date_a_list_that_has_no_due_dates():
    Path("list.csv").write_text("Customer,Invoice date,Amount\nA,2024-01-15,100\n")
    draft = chainsim.init(
        receivables="list.csv", as_of="2024-01-31", customer_terms="30 days end of month"
    )
    assert said(draft, "due from 2024-02-29")


def test_a_price_that_does_not_fit_the_invoices_is_pointed_out():
    assert said(chainsim.init("a.toml", **FILES, price=10), "any tax")
    assert not said(chainsim.init("b.toml", **FILES, price=12), "any tax")


@pytest.mark.parametrize(
    ("dues", "terms"),
    [
        (("02-14", "03-04", "03-21"), "net 30"),
        (("02-29", "03-31", "03-31"), "30 days then end of month"),
        (("03-01", "03-30", "03-30"), "end of month then 30 days"),
        (("02-20", "03-20", "03-20"), "end of month then 1 day then day 20"),
        (("01-20", "02-14", "03-10"), "net 11"),  # no rule, so the middle one
    ],
)
def test_terms_are_told_from_the_dates(dues, terms):
    issued = date(2024, 1, 15), date(2024, 2, 3), date(2024, 2, 20)
    days = zip(issued, (date.fromisoformat(f"2024-{x}") for x in dues), strict=True)
    assert terms_shown([OpenInvoice("A", due, 1, day) for day, due in days], None) == terms


def test_a_pool_mixes_its_terms_and_rare_ones_join_the_nearest():
    assert mixed({"net 30": 60, "net 60": 39, "net 55": 1}) == "60% net 30 + 40% net 60"
