"""Each of the four jobs in Chromium, from start to finish, against the commands that it shows."""

import zipfile
from pathlib import Path

import openpyxl
import pytest

import chainsim
from benchmarks.workbench import settled
from tests.making import ROOT

PHONE = 375
HOSTILE = '<img src=x onerror="document.title=1">\'&'


def number(text):
    value = float(text.strip("%").replace(",", ""))
    return value / 100 if text.endswith("%") else value


def is_shown_as(text, value):
    """The page has four digits of an amount, and a tenth of a per cent."""
    return number(text) == pytest.approx(value, rel=6e-4, abs=6e-4)


def check_cards(bench, firm, base=None, change=None):
    for measure in ("default_probability", "lowest_net_cash", "final_working_capital"):
        card = f"#figures .card[data-key={measure}]"
        assert is_shown_as(bench.text(f"{card} .value"), firm[measure]["mean"])
        if base:
            assert is_shown_as(bench.text(f"{card} .base"), base[measure]["mean"])
            assert is_shown_as(bench.text(f"{card} .change"), change[measure]["mean"])
    ends = bench.text("#figures .card[data-key=lowest_net_cash] .interval").split(" to ")
    assert all(map(is_shown_as, ends, (firm["lowest_net_cash"][x] for x in ("low", "high"))))


def test_explore(workbench, cli):
    bench = workbench("cascade.toml")
    page, file = bench.page, Path("cascade.toml")
    original = file.read_text()
    bench.pick("Futures", "200")
    bench.press("Firm wholesaler")
    bench.type("Cash", "-5")
    assert "greater than or equal to 0" in bench.text(".field:has([aria-invalid]) .error")
    bench.type("Cash", "80")
    assert page.locator("[aria-invalid]").count() == 0
    bench.type("Limit", "5")
    page.get_by_role("button", name="Link factory → wholesaler").dispatch_event("click")
    settled(page)
    bench.type("Terms", "net 21")
    bench.press("Add a shock")
    adding = page.locator("#adding")
    adding.get_by_label("Kind").select_option("cash-loss")
    adding.get_by_label("Party").select_option("mill")
    adding.get_by_label("Amount").fill("30")
    bench.press("Add the shock")
    assert "required" in bench.text("#adding .field:has([aria-invalid])[data-key$=start] .error")
    adding.get_by_label("Start").fill("3")
    bench.press("Add the shock")

    compared, ran = (x.json for x in bench.commands("#figures", "--json"))
    base, changed = compared["variants"]
    assert compared["replications"] == 200
    check_cards(
        bench, *(x["wholesaler"] for x in (ran["firms"], base["firms"], changed["differences"]))
    )
    rows = bench.rows("Every firm")
    assert [x[0] for x in rows] == ["smelter", "mill", "factory", "wholesaler", "retailer"]
    assert is_shown_as(rows[1][2].split(" → ")[1], ran["firms"]["mill"]["lowest_net_cash"]["mean"])

    bench.commands("#timeline")
    timeline = page.request.get(page.locator("iframe").evaluate("frame => frame.src"))
    assert timeline.text() == Path("timeline.html").read_text()
    page.frame_locator("iframe").locator("#loading").wait_for(state="detached")

    page.get_by_label("A name for the variant").fill("more ca")
    before = bench.text("#changes"), bench.text("#figures .cards")
    bench.reload()
    assert (bench.text("#changes"), bench.text("#figures .cards")) == before
    page.get_by_label("A name for the variant").press("End")
    page.keyboard.type("sh")
    bench.press("Keep as a variant")
    bench.press("Back to the base")
    assert page.locator("#figures .base").count() == 0

    assert "more cash" in Path(bench.download("Report")).read_text()
    assert openpyxl.load_workbook(bench.download("Workbook")).sheetnames
    assert file.read_text() == original
    bench.press("Save them in cascade.toml")
    assert file.read_text().startswith(original)
    saved = cli("run", file, "--variant", "more cash", "--replications", 200, "--json")
    assert saved.json["firms"] == ran["firms"]


def test_negotiate_on_a_phone(workbench):
    chainsim.load(ROOT / "scenarios" / "negotiation.toml").replace({"periods": 4}).save(
        "short.toml"
    )
    bench = workbench("short.toml", PHONE)
    page = bench.page
    assert bench.overflow() <= 0
    bench.press("Negotiate")
    page.get_by_label("Move the terms").press("ArrowLeft")
    assert bench.field("Terms").input_value() == "net 50"
    bench.type("Price", "much")
    assert "needs a price" in bench.text(".field:has([aria-invalid]) .error")
    bench.type("Price", "+0.5%")

    (ran,) = bench.commands("#gains", "--json")
    (deal,), (quote,) = ran.json["judged"], ran.json["offers"]
    assert (deal["terms"], deal["price"]) == (5, pytest.approx(10.05))
    assert is_shown_as(bench.text("[data-key=Buyer] .value"), deal["buyer_gain"])
    assert is_shown_as(bench.text("[data-key=Seller] .value"), deal["seller_gain"])
    assert bench.text("#verdict") == deal["verdict"]
    gains = {row[0]: row[1].split()[0] for row in bench.rows("Effects")}
    assert is_shown_as(gains["mill"], deal["effects"]["mill"]["gain"]["mean"])
    assert is_shown_as(bench.rows("Break-even")[0][1].split()[0], quote["buyer_max_price"])
    (room,) = bench.commands("#room", "--json")
    assert bench.text("#conclusion") == room.json["conclusion"]
    for row, quote in zip(bench.rows("Break-even prices"), room.json["offers"], strict=True):
        assert is_shown_as(row[2].split()[0], quote["seller_min_price"])

    chart = page.locator("#room-chart svg")
    chart.scroll_into_view_if_needed()
    box = chart.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"] - 2, box["y"] + 30, steps=4)
    page.mouse.up()
    settled(page)
    assert bench.text("#verdict").startswith("On net 90 at 10.")
    assert bench.field("Price").input_value() not in ("+0.5%", "+0.00%")
    bench.reload()
    assert bench.field("Terms").input_value() == "net 90"
    assert bench.overflow() <= 0


def test_play_from_the_keyboard(workbench):
    bench = workbench(width=PHONE)
    page = bench.page

    def tab_to(text):
        for _ in range(30):
            page.keyboard.press("Tab")
            if page.evaluate("document.activeElement.textContent").startswith(text):
                page.keyboard.press("Enter")
                return settled(page)
        pytest.fail(f"the keyboard does not reach {text}")

    tab_to("The beer game on credit")
    tab_to("Start the game")
    scenario = chainsim.load(ROOT / "scenarios" / "beer-game-credit.toml")
    game = chainsim.play(scenario, "retailer")
    page.wait_for_function("document.activeElement.id === 'order'")
    for units, cap in (4, None), (9, 10), (2, None):
        page.keyboard.press("Control+a")
        page.keyboard.type(str(units))
        if cap:
            page.keyboard.press("Tab")
            page.keyboard.type(str(cap))
            page.keyboard.press("Shift+Tab")
        page.keyboard.press("Enter")
        settled(page)
        game.order(units, cap and {"wholesaler": cap})
        for key in ("stock", "on_order", "cash", "overdue"):
            shown = number(bench.text(f"#turn .card[data-key={key}] .value"))
            assert shown == pytest.approx(getattr(game.view, key), abs=0.005)
    bench.reload()
    assert "period 4 of 52" in bench.text("#turn h2")
    bench.type("Order", "-1")
    assert "not negative" in bench.text("#decision .error")
    assert bench.overflow() <= 0
    bench.type("Order", "8", enter=False)
    tab_to("Do the same to the end")
    while not game.done:
        game.order(8)

    scores = {name: cells for name, *cells in bench.rows("Scores")}
    bench.download("Scenario")
    (ran,) = bench.commands("#debrief", "--json")
    theirs = {x["policy"]: x["firms"]["retailer"] for x in ran.json["policies"]}
    expected = theirs | {"You": game.result().summary()["firms"]["retailer"]}
    assert scores.keys() == expected.keys() >= {"adaptive", "base-stock", "cash-aware"}
    for name, (capital, cost, _, _, bullwhip, *_) in scores.items():
        assert is_shown_as(capital, expected[name]["final_working_capital"]["mean"])
        assert is_shown_as(cost, expected[name]["total_cost"]["mean"])
        assert is_shown_as(bullwhip, expected[name]["bullwhip"]["mean"])
    assert bench.overflow() <= 0


def test_a_slow_click_lands_though_leaving_a_field_moves_the_page(workbench):
    bench = workbench(width=PHONE)
    bench.press("Start from files")
    bench.press("Try the sample files")
    for text, is_refused in ("a lot", True), ("", False):
        bench.type("Payroll", text, enter=False)
        bench.press("Make the forecast", milliseconds=400)
        assert bool(bench.field("Payroll").get_attribute("aria-invalid")) == is_refused
    assert "The draft is open" in bench.text("#draft")


def test_start_from_files(workbench, tmp_path, monkeypatch):
    samples = ROOT / "scenarios" / "analyst" / "wholesaler"
    weeks = ("05-04", "05-11", "05-18", "05-25", "06-01", "06-08", "06-15", "06-22")
    sales = "Week,Units\n" + "".join(f"2026-{x},2.{n}05\n" for n, x in enumerate(weeks))
    Path("my sales.csv").write_text(sales)
    Path("invoices.csv").write_bytes((samples / "invoices.csv").read_bytes())
    bench = workbench(width=PHONE)
    page = bench.page
    bench.press("Start from files")
    page.get_by_label("Invoices to customers: choose").set_input_files("invoices.csv")
    dropped = page.evaluate_handle(
        """(text) => {
            const dropped = new DataTransfer();
            dropped.items.add(new File([text], "my sales.csv"));
            return dropped;
        }""",
        sales,
    )
    page.dispatch_event("#drop-sales", "drop", {"dataTransfer": dropped})
    settled(page)
    assert "total 123,768" in bench.text("#drop-receivables .reading")
    assert "decimals or thousands" in bench.text("#drop-sales .question")
    bench.reload()
    bench.press("It marks thousands")
    assert f"total {8 * 2005 + 2800:,}" in bench.text("#drop-sales .reading")
    assert bench.commands("#drop-sales")[0].out.startswith(bench.text("#drop-sales .reading"))

    for label, text in ("Cash", "9000"), ("Price", "12"), ("Cost", "8"), ("Payroll", "a lot"):
        bench.type(label, text, enter=False)
    bench.press("Make the forecast")
    assert bench.field("Payroll").get_attribute("aria-invalid")
    bench.type("Payroll", "26000/month")
    page.wait_for_selector("#figures")
    settled(page)
    assert "Bills from suppliers: the bills that you owe" in bench.text("#draft")
    assert "stand-in" in bench.text("#figures .warning")
    assert "chainsim-" not in page.content()  # the folder that holds the uploads

    bench.commands("#draft")
    (ran,) = bench.commands("#figures", "--json")
    check_cards(bench, ran.json["firms"]["company"])
    rows, weeks = bench.rows("Net cash by period"), ran.json["cash_weeks"]["company"]
    for row, week in zip(rows, weeks, strict=True):
        assert row[0] == week["end"]
        expected = [week[x] for x in ("net_cash", "net_cash_p05", "net_cash_p95")]
        assert list(map(number, row[1:])) == pytest.approx(expected, abs=0.5)
    assert bench.overflow() <= 0

    zipfile.ZipFile(bench.download("Scenario")).extractall(tmp_path / "elsewhere")
    monkeypatch.chdir(tmp_path / "elsewhere")
    assert bench.commands("#figures", "--json")[0].json["firms"] == ran.json["firms"]


def test_names_stay_text_and_long_work_can_be_cancelled(workbench):
    policy = {"kind": "base-stock", "level": 9}
    chainsim.Scenario(
        periods=4,
        suppliers={"__proto__": {}},
        firms={HOSTILE: {"cash": 5, "policy": policy}},
        customers={"constructor": {"demand": {"kind": "poisson", "mean": 5}}},
        links=[
            {"seller": "__proto__", "buyer": HOSTILE, "price": 1},
            {"seller": HOSTILE, "buyer": "constructor", "price": 2},
        ],
    ).save("odd.toml")
    bench = workbench("odd.toml")
    page = bench.page
    bench.type("Cash", "7")
    page.get_by_label("A name for the variant").fill(HOSTILE)
    bench.press("Keep as a variant")
    assert bench.text("#figures h2") == f"How {HOSTILE} fares"
    assert bench.text("#variants .chip button") == HOSTILE
    _, ran = bench.commands("#figures", "--json")
    check_cards(bench, ran.json["firms"][HOSTILE])
    for view in ("Negotiate", "Play", "Start the game", "Explore"):
        bench.press(view)
        assert HOSTILE in bench.text("main")
        assert page.locator("img").count() == 0

    bench.pick("Part", "The whole scenario")
    bench.pick("Futures", "10,000")
    bench.field("Periods").fill("100000")
    page.keyboard.press("Enter")
    page.get_by_text("Simulating").wait_for()
    bench.press("Cancel")
    assert "Cancelled" in bench.text("#figures .warning")
    bench.press("Undo Periods")
    assert "10,000 futures." in bench.text("#sample")
