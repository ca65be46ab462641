"""The page in a real browser, held against the run folder of the same run."""

import csv
from collections import defaultdict
from pathlib import Path

import pytest

import chainsim
from chainsim.pictures.animation import recording

CASES = Path(__file__).parents[1] / "cases"
NAMES = ["</script><b>", "$x^$", "Müller & Söhne", "{{ 7*7 }}"]
ROWS = """(id) => [...document.querySelectorAll(`#${id} tbody tr`)]
    .map((row) => [row.dataset.row, ...[...row.children].map((cell) => cell.textContent)])"""
# The mean position of the pixels of one colour, where goods and money travel.
CENTRE = """(colour) => {
    const canvas = document.querySelectorAll(".view canvas")[1];
    const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
    copy.drawImage(canvas, 0, 0);
    const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
    const found = [];
    for (let at = 0; at < data.length; at += 4) {
        if (colour.every((x, part) => data[at + part] === x)) found.push((at / 4) % canvas.width);
    }
    return found.reduce((a, b) => a + b, 0) / found.length;
}"""
# Pairs of texts that overlap, and texts that leave the screen or their chart.
CLASHES = """() => {
    const texts = [...document.querySelectorAll(
        "#controls > *, .card button, .card span, .key li, .plot h3, .plot text, .caption"
    )].map((x) => [x, x.getBoundingClientRect()]).filter(([, box]) => box.width);
    const found = [];
    texts.forEach(([one, a], place) => {
        const limit = (one.closest("svg, .view") ?? document.body).getBoundingClientRect();
        const over = Math.max(
            limit.left - a.left, a.right - limit.right, limit.top - a.top, a.bottom - limit.bottom
        );
        if (over > 1) found.push(one.textContent);
        for (const [other, b] of texts.slice(0, place)) {
            const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
            const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
            if (across > 1 && down > 1) found.push([one.textContent, other.textContent]);
        }
    });
    for (const x of document.querySelectorAll("html, .reading, .name, #inspector")) {
        if (x.scrollWidth > x.clientWidth) found.push(x.textContent.slice(0, 40));
    }
    return found;
}"""


def number(text):
    return float(text.replace(",", ""))


def shown(value):
    """What a value may read as, at two decimals."""
    return pytest.approx(float(value), abs=0.00501)


def rows(page, table):
    return [row[1:] for row in page.evaluate(ROWS, table)]


def figures(page, table, column=0):
    return {row[0]: number(row[2 + column]) for row in page.evaluate(ROWS, table)}


def card(page, name):
    return page.get_by_role("group", name=name, exact=True).first


def period_of(page):
    return int(page.inner_text("#period"))


def run_folder(scenario, folder):
    chainsim.simulate(scenario).save(folder)
    return {x.stem: list(csv.DictReader(x.read_text().splitlines())) for x in folder.glob("*.csv")}


def close_of(scenario, name, period):
    table = chainsim.simulate(scenario).table("periods")
    return next(row for row in table if (row["firm"], row["period"]) == (name, period))


@pytest.fixture(scope="module")
def troubled():
    """Lead times, holds, a bankruptcy and refunds."""
    changes = {"links.*.hold_after": 1, "firms.*.fails_after": 5, "periods": 24}
    return chainsim.load(CASES / "chain-wary.toml").replace(changes)


def test_it_plays_by_itself_and_pauses(watch, cascade):
    page = watch(cascade, motion="no-preference")
    page.wait_for_selector("#period:text-matches('^([3-9]|..)$')")
    page.click("#play:text-is('Pause')")
    paused = page.get_attribute("#charts .cursor", "style")
    page.evaluate("new Promise((done) => setTimeout(done, 300))")
    assert page.get_attribute("#charts .cursor", "style") == paused
    assert page.inner_text("#play") == "Play"
    page.select_option("#speed", "8")
    page.fill("#scrub", "22")
    page.click("#play")
    page.wait_for_selector("#play:text-is('Play')")
    assert period_of(page) == 26


def test_goods_go_right_and_money_comes_back(watch, firm):
    page = watch(firm, motion="no-preference")
    # Pause first: the fake clock cannot cancel a frame that the real one has promised.
    page.fill("#scrub", "10")
    page.clock.install(time=0)
    page.clock.pause_at(60)
    page.click("#play")
    blue, green = [0, 114, 178, 255], [0, 158, 115, 255]
    before = page.evaluate(CENTRE, blue), page.evaluate(CENTRE, green)
    page.clock.run_for(300)
    assert period_of(page) == 10
    assert page.evaluate(CENTRE, blue) > before[0] + 30
    assert page.evaluate(CENTRE, green) < before[1] - 30


def test_reduced_motion_waits_and_then_moves_a_period_at_a_time(watch, cascade):
    page = watch(cascade)
    assert (page.inner_text("#play"), period_of(page)) == ("Play", 1)
    page.clock.install(time=0)
    page.clock.pause_at(60)
    page.click("#play")
    seen = set()
    for _ in range(10):
        page.clock.run_for(100)
        seen.add((period_of(page), page.get_attribute("#charts .cursor", "style")))
    assert sorted(period for period, _ in seen) == [1, 2]


def test_mouse_and_keyboard_step_and_scrub(watch, cascade):
    page = watch(cascade)
    keys = ("ArrowRight", "Shift+ArrowRight", "ArrowLeft", "End", "ArrowRight", "Home")
    for key, period in zip(keys, (2, 12, 11, 26, 26, 1), strict=True):
        page.keyboard.press(key)
        assert period_of(page) == period
    page.keyboard.press("+")
    assert page.input_value("#speed") == "2"
    for label in "Pause", "Play":
        page.keyboard.press("Space")
        assert page.inner_text("#play") == label
    page.click("#scrub")
    assert (middle := period_of(page)) in (13, 14)
    page.dblclick("#forward")
    page.click("#back")
    assert period_of(page) == middle + 1
    page.locator("#charts .plot svg").last.locator("text", has_text="20").last.click()
    assert period_of(page) == 20


def test_the_numbers_on_screen_are_those_of_periods_csv(watch, cascade, tmp_path):
    page = watch(cascade)
    closes = run_folder(cascade, tmp_path / "run")["periods"]
    page.fill("#scrub", "11")
    total = sum(float(row["receivables"]) for row in closes if row["period"] == "11")
    assert number(page.inner_text("#charts [data-column=receivables]")) == shown(total)
    for name in "retailer", "mill":
        card(page, name).locator(".name").click()
        for row in [x for x in closes if x["firm"] == name][::4]:
            page.fill("#scrub", row["period"])
            table = figures(page, "figures")
            assert len(table) == 8
            assert table == {column: shown(row[column]) for column in table}
            for place in card(page, name), page.locator("#charts"):
                for column in "cash", "net_inventory":
                    text = place.locator(f"[data-column={column}]").inner_text()
                    assert number(text) == shown(row[column])
            state = "overdue" if float(row["overdue"]) else "sound"
            assert card(page, name).locator(".state").inner_text() == state


def test_balance_sheets_match_the_journal_and_the_open_invoices(watch, troubled, tmp_path):
    page = watch(troubled)
    journal = run_folder(troubled, tmp_path / "run")["journal"]
    for name in "f0", "f2":
        card(page, name).locator(".name").click()
        for period in 1, 6, 13, 15, 16, 24:
            page.fill("#scrub", str(period))
            books = defaultdict(float)
            for row in journal:
                if row["firm"] == name and int(row["period"]) <= period:
                    books[row["account"]] += float(row["debit"]) - float(row["credit"])
            sheet = figures(page, "balance")
            assets, liabilities, equity = map(sheet.pop, ("assets", "liabilities", "equity"))
            assert sheet == {account: shown(abs(books[account])) for account in sheet}
            assert assets - liabilities == pytest.approx(equity, abs=0.05)
            owing = -books["payables"] - books["overdue"] - books["charges"]
            for table, total in ("bills", owing), ("claims", books["receivables"]):
                listed = sum(number(row[-1]) for row in rows(page, table))
                assert listed == pytest.approx(total, abs=0.07)
    for period, state in (3, "sound"), (4, "overdue"), (6, "on hold"), (15, "bankrupt"):
        page.fill("#scrub", str(period))
        assert card(page, "f2").locator(".state").inner_text() == state


@pytest.mark.parametrize("length", [None, "10 days"])
def test_ageing_is_that_of_ageing_csv(watch, chain_of, tmp_path, length):
    scenario = chain_of(["acme"], periods=14).replace({"period": length})
    page = watch(scenario)
    page.keyboard.press("End")
    card(page, "acme").locator(".name").click()
    table = run_folder(scenario, tmp_path / "run")["ageing"]
    expected = [
        [bill["age"], shown(bill["amount"]), shown(claim["amount"])]
        for bill, claim in zip(table[:5], table[5:], strict=True)
    ]
    assert [[age, *map(number, rest)] for age, *rest in rows(page, "ageing")] == expected
    assert rows(page, "claims")[0] == ["market", "1", "late, 2", "10.00"]
    page.get_by_role("button", name="2 more").click()
    assert len(rows(page, "claims")) == 14


def test_an_order_gives_its_reason_and_sits_on_the_curve(watch, firm):
    page = watch(firm)
    for period in 1, 9, 18:
        page.fill("#scrub", str(period))
        page.click(".card .order")
        decision = chainsim.advise(firm, period)["acme"]
        assert decision.rule in page.inner_text("#inspector .lead")
        assert figures(page, "seen")["capital"] == shown(decision.effective_working_capital)
        assert figures(page, "ordered")["order"] == shown(decision.order)
        levels = decision.thresholds
        expected = {"d": shown(levels.default_level), "S": shown(levels.base_stock)}
        assert figures(page, "thresholds") == expected
        assert page.evaluate(
            """() => {
                const { cx, cy } = document.querySelector("#paper .now");
                const point = new DOMPoint(cx.baseVal.value, cy.baseVal.value);
                return document.querySelector("#paper .rule").isPointInStroke(point);
            }"""
        )


def test_each_invoice_is_a_bar(watch, chain_of):
    page = watch(chain_of(["acme"]))
    page.fill("#scrub", "5")
    bars = {
        kind: page.get_attribute(f"#paper .{kind}", "d").count("M")
        for kind in ("bills", "sales", "late", "paid")
    }
    # It sells in periods 1 to 5 and is never paid. It buys from period 2, and can pay one bill.
    assert bars == {"bills": 4, "sales": 5, "late": 4 + 2, "paid": 1}


def test_in_a_long_run_the_bars_turn_a_page(watch, chain_of):
    page = watch(chain_of(["acme"], periods=900).replace({"shocks": []}))
    page.fill("#scrub", "410")
    # The sales of periods 400 to 410; that of 399 was paid as this page began.
    assert page.get_attribute("#paper .sales", "d").count("M") == 11


def test_a_default_gives_its_bills_shortfall_and_chain_of_debtors(watch, chain_of):
    page = watch(chain_of(["maker", "dealer"], periods=8))
    page.fill("#scrub", "6")
    card(page, "maker").locator(".default").click()
    # Bills of 10 fall due from period 3. With 12 of cash, the dealer pays 10 and then 2. So the
    # maker's own 12 and those 12 last through period 4, and leave it 6 short in period 5.
    assert figures(page, "run") == {"due": 16, "paid": 0, "shortfall": 16}
    assert rows(page, "unpaid") == [
        ["source", "4", "late, 5", "6.00"],
        ["source", "5", "late, 6", "10.00"],
    ]
    assert page.locator(".chain li").all_inner_texts() == [
        "market had left 20.00 unpaid to dealer by period 4.",
        "dealer defaulted in period 4, and had left 8.00 unpaid to maker by period 5.",
        "maker defaulted in period 5.",
    ]
    page.click(".chain button:text-is('dealer')")
    assert (page.inner_text("#inspector h2"), period_of(page)) == ("dealer", 4)
    assert figures(page, "run") == {"due": 10, "paid": 2, "shortfall": 8}
    page.keyboard.press("Escape")
    page.click(".story button:has-text('market stops paying')")
    assert period_of(page) == 2
    assert rows(page, "dealings") == [["To dealer", "0.00", "10.00"]]


@pytest.mark.parametrize("change", [{"shocks": []}, {"links.*.terms": 1}])
def test_two_runs_stand_side_by_side_on_the_same_demand(watch, cascade, change):
    page = watch(cascade, versus=change)
    page.fill("#scrub", "9")
    page.locator(".stage").last.get_by_role("button", name="retailer").click()
    first, second = (figures(page, "figures", column) for column in (0, 1))
    assert first["demand"] == second["demand"]
    assert first["receivables"] != second["receivables"]
    for table, scenario in (first, cascade), (second, cascade.replace(change)):
        close = close_of(scenario, "retailer", 9)
        assert table == {column: shown(close[column]) for column in table}
    assert figures(page, "balance")["receivables"] == second["receivables"]


def test_names_stay_text(watch, chain_of):
    page = watch(chain_of(NAMES, periods=8), title=NAMES[0], versus={"firms.$x^$.cash": 0})
    assert page.title() == page.inner_text("h1") == NAMES[0]
    page.keyboard.press("End")
    for name in NAMES:
        card(page, name).locator(".default").click()
        assert card(page, name).locator(".name").inner_text() == name
        assert page.inner_text("#inspector h2") == page.inner_text("#charts h2") == name
        assert page.locator(".chain button").last.inner_text() == name
    assert page.locator("script").count() == 2


@pytest.mark.parametrize("size", ["laptop", "phone"])
@pytest.mark.parametrize("name", ["firm", "cascade", "troubled", "two runs"])
def test_no_text_overlaps_or_is_cut_off(watch, request, name, size):
    versus = {"shocks": []} if name == "two runs" else None
    page = watch(request.getfixturevalue("cascade" if versus else name), size, versus=versus)
    page.fill("#scrub", "10")
    assert page.evaluate(CLASHES) == []
    page.locator(".card:not(.outsider) .name").last.click()
    page.evaluate("scrollTo(0, 0)")
    assert page.evaluate(CLASHES) == []


def test_on_a_phone_the_details_leave_their_firm_in_sight(watch, cascade):
    page = watch(cascade, "phone")
    card(page, "factory").locator(".name").click()
    facts = card(page, "factory").locator(".facts").bounding_box()
    assert 0 < facts["y"] < page.locator("#inspector").bounding_box()["y"] - facts["height"]


@pytest.mark.parametrize(("shops", "has_books"), [(30, True), (250, False)])
def test_a_large_network_has_search_and_zoom(watch, star_of, monkeypatch, shops, has_books):
    monkeypatch.setattr(recording, "FULL_DETAIL", 1000)
    scenario = star_of(shops)
    page = watch(scenario)
    assert page.locator(".card:not(.outsider)").count() == 0
    assert page.locator(".note").count() == (not has_books)
    page.fill("#scrub", "3")
    page.keyboard.press("/")
    page.keyboard.type("nobody\n")
    assert "nobody" in page.inner_text("#advice")
    page.fill("#search", "shop 17")
    page.keyboard.press("Enter")
    assert 0 < page.locator(".card").count() < 50
    assert figures(page, "figures")["cash"] == shown(close_of(scenario, "shop 17", 3)["cash"])
    assert page.locator("#balance").count() == has_books
    name = card(page, "shop 17").locator(".name")
    before = name.bounding_box()
    x, y = before["x"] + before["width"] / 2, before["y"] + 44
    page.mouse.move(x + 70, y)
    page.mouse.down()
    page.mouse.move(x + 70, y + 30)
    page.mouse.up()
    assert name.bounding_box()["y"] == pytest.approx(before["y"] + 30, abs=1)
    page.get_by_role("button", name="Close the details").click()
    page.mouse.click(x, y + 30)
    assert page.inner_text("#inspector h2") == "shop 17"
    page.click("#zoom-fit")
    assert page.locator(".card:not(.outsider)").count() == 0


@pytest.mark.parametrize(
    "keys",
    [
        {"periods": 1, "firms": {"alone": {}}},
        {"periods": 900, "firms": {"alone": {"cash": 1e14, "interest_rate": 0.01}}},
        {
            "periods": 3,
            "firms": {"alone": {"cash": 0.0004}, "other": {}},
            "debts": [{"debtor": "alone", "creditor": "other", "amount": 0.0007, "due": 1}],
        },
    ],
    ids=["nothing", "huge", "tiny"],
)
def test_odd_scenarios_open(watch, keys):
    scenario = chainsim.Scenario(**keys)
    page = watch(scenario)
    page.keyboard.press("End")
    card(page, "alone").locator(".name").click()
    expected = close_of(scenario, "alone", keys["periods"])["working_capital"]
    assert figures(page, "figures")["working_capital"] == pytest.approx(expected, rel=1e-3)
    for tab in "Order", "Default":
        page.get_by_role("button", name=tab, exact=True).click()
        assert "NaN" not in page.inner_text("body")


def test_it_plays_inline_in_a_notebook(visit, cascade, tmp_path):
    notebook = tmp_path / "notebook.html"
    cell = chainsim.animate(cascade)._repr_html_()
    notebook.write_text(f'<meta charset="utf-8">{cell}', encoding="utf-8")
    frame = visit(notebook).frame_locator("iframe")
    frame.locator(".name").first.wait_for()
    frame.locator("#scrub").fill("7")
    assert (
        "retailer defaults, because shop has not paid it" in frame.locator(".caption").inner_text()
    )
