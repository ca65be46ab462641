"""The page and the workbook as files: what they hold, and that names stay text in both."""

import base64
import hashlib
import re
import shutil
import zipfile
from datetime import datetime

import openpyxl
import pytest

import chainsim
from tests.making import level, link, shock
from tests.report.reading import Page, value

NAMES = ['=HYPERLINK("x")', "</style><script>$x^$&amp;", "東京 شركة", "W" * 200, "@a_x000D_b", "+1"]


@pytest.fixture(scope="module")
def book(wholesaler):
    return openpyxl.load_workbook(wholesaler.workbook)


def cells_of(book):
    return [x for sheet in book for row in sheet.iter_rows() for x in row if x.value is not None]


def test_the_page_loads_and_runs_nothing(wholesaler):
    page = wholesaler.page
    styles = re.search(r"(?s)<style>(.*?)</style>", page.source)[1]
    digest = base64.b64encode(hashlib.sha256(styles.encode()).digest()).decode()
    (policy,) = (x["content"] for _, x in page.tags if "http-equiv" in x)
    assert policy.startswith(f"default-src 'none'; style-src 'sha256-{digest}';")
    assert not {tag for tag, _ in page.tags} & {"script", "link", "img", "iframe"}
    assert not any("style" in x or "src" in x for _, x in page.tags)
    places = {f"#{x['id']}" for _, x in page.tags if "id" in x}
    assert {x["href"] for _, x in page.tags if "href" in x} < places
    assert not re.search(r"url\(|@import|https?:", page.source)


def test_a_screen_reader_is_told_of_the_chart_and_the_headers(wholesaler):
    (chart,) = (x for _, x in wholesaler.page.tags if x.get("role") == "img")
    assert re.search(r"It is lowest on \d+ \w+ 2026, at −[\d,]+\.", chart["aria-label"])
    assert all(x["scope"] in ("row", "col") for tag, x in wholesaler.page.tags if tag == "th")


def test_the_workbook_shows_the_figures_of_the_page(wholesaler, book):
    header, *rows = wholesaler.page.tables["Week by week"]
    sheet = book["By week"]
    top = int(sheet.freeze_panes[1:])
    assert [x.value for x in sheet[top - 1]] == header
    for cells, row in zip(sheet.iter_rows(min_row=top), rows, strict=False):
        assert cells[0].value == datetime.strptime(row[0], "%d %b %Y")
        assert [x.value for x in cells[1:]] == pytest.approx([value(x) for x in row[1:]])
        assert (cells[0].number_format, cells[1].number_format) == ("d mmm yyyy", "#,##0")
        assert cells[-1].number_format.endswith("%")
    assert sheet.print_title_rows == f"${top - 1}:${top - 1}"
    summary = [x.value for x in cells_of([book["Summary"]]) if isinstance(x.value, str)]
    assert [x for x in summary if len(x) > 80 and x not in wholesaler.page.first] == []


def test_the_workbook_is_set_up_for_reading_and_printing(book):
    shown = [sheet for sheet in book if sheet.sheet_state == "visible"]
    assert book.active is shown[0]
    assert [x.title for x in shown] == [
        *("Summary", "By week", "Tightest week", "Variants", "Exposures", "Assumptions"),
        "Back-test",
    ]
    for sheet in shown:
        assert sheet.freeze_panes
        assert sheet.print_area
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert sheet.page_setup.fitToHeight == (sheet is shown[0])
        assert "&P" in sheet.oddFooter.right.text
    numbers = [x for x in cells_of(book) if x.data_type == "n"]
    assert {x.number_format for x in numbers}.isdisjoint({"General"})
    assert all(x.value == round(x.value, 5) for x in numbers)


def test_the_chart_is_native_and_draws_on_the_forecast(wholesaler, book):
    (chart,) = book["Summary"]._charts

    def cells(reference):
        sheet, _, area = reference.rpartition("!")
        return book[sheet.strip("'")][area.replace("$", "")]

    names = [cells(x.tx.strRef.f).value for x in chart.series]
    assert (names[0], names[-1]) == ("As it stands", "Credit limit as it stands")
    base, *_, limit = ([x.value for (x,) in cells(y.yVal.numRef.f)] for y in chart.series)
    weeks = wholesaler.page.rows("Week by week").values()
    assert base[6::7] == [value(x["Net cash at the end"]) for x in weeks]
    assert limit == [-45000] * 91


def test_bars_start_from_zero(tmp_path):
    firms = {"a": {"cash": 950}, "b": {"cash": 946}}
    chainsim.report(chainsim.Scenario(periods=2, firms=firms), tmp_path / "x.xlsx")
    book = openpyxl.load_workbook(tmp_path / "x.xlsx")
    (chart,) = book["Summary"]._charts
    assert (chart.type, chart.y_axis.scaling.min) == ("bar", 0)
    assert list(book["Chart data"].values)[1:] == [("b", 946), ("a", 950)]
    assert not book["Chart data"].sheet_view.tabSelected


@pytest.mark.parametrize("firm", [None, NAMES[0]])
def test_names_stay_text(firm, tmp_path):
    maker, shop, town, mine, tax, variant = NAMES
    scenario = chainsim.Scenario(
        periods=4,
        suppliers={mine: {}},
        firms={maker: {"policy": level(10)}, shop: {"policy": level(10), "group": mine}},
        customers={town: {"demand": {"kind": "poisson", "mean": 10}}},
        links=[
            link(*x, terms=1, open_invoices=[5])
            for x in ((mine, maker), (maker, shop), (shop, town))
        ],
        scheduled=[{"firm": maker, "name": tax, "amount": 5, "first": 1}],
        shocks=[shock("payment-stop", town, 1, 3)],
        variants={variant: {f"firms.{maker}.cash": 50}},
    )
    for name in ("x.html", "x.xlsx"):
        chainsim.report(scenario, tmp_path / name, 5, firm=firm)
    page, cells = Page(tmp_path / "x.html"), cells_of(openpyxl.load_workbook(tmp_path / "x.xlsx"))
    texts = " ".join(str(x.value) for x in cells)
    for name in NAMES if firm else (maker, shop, town, mine, variant):
        assert name in page.text
        assert name in texts
    assert "script" not in {tag for tag, _ in page.tags}
    assert all(x.quotePrefix for x in cells if x.data_type == "s" and x.value[0] in "=+@")
    with zipfile.ZipFile(tmp_path / "x.xlsx") as parts:
        assert not any(b"<f>" in parts.read(x) for x in parts.namelist() if "worksheets/" in x)


@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium on the PATH")
def test_in_a_browser_it_fits_a_phone_and_the_answer_fits_one_page(wholesaler):
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        tab, complaints = browser.new_page(viewport={"width": 390, "height": 800}), []
        tab.on("console", lambda message: complaints.append(message.text))
        tab.goto((wholesaler.folder / "coffee.html").as_uri())
        assert tab.evaluate("document.documentElement.scrollWidth") == 390
        assert tab.locator(".line").first.evaluate("x => getComputedStyle(x).fill") == "none"
        assert complaints == []

        def pages(paper):
            return len(re.findall(rb"/Type /Page\b", tab.pdf(format=paper)))

        assert pages("A4") <= 6
        tab.evaluate(
            "document.querySelectorAll('section + section, footer').forEach(x => x.remove())"
        )
        assert (pages("A4"), pages("Letter")) == (1, 1)
        browser.close()
