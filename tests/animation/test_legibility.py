"""Orders, crowds, ticks and captions, in the page and in films; the keyboard; a frame."""

import html

import numpy as np
import pytest

import chainsim
from tests.animation.test_films import texts_at
from tests.animation.test_player import CLASHES, card, number, period_of
from tests.making import ROOT, link, one_firm

CHAIN = ["factory", "distributor", "wholesaler", "retailer"]
# The labels of each axis of each chart.
AXES = """() => [...document.querySelectorAll(".plot > div > svg")].flatMap((chart) =>
    ["end", "middle"].map((side) =>
        [...chart.querySelectorAll(`:scope > [text-anchor=${side}]`)].map((x) => x.textContent)))"""
# Whether anything is drawn in the top or the bottom four pixels of the parties' layer.
TOUCHES = """() => {
    const canvas = document.querySelectorAll(".view canvas")[2];
    const copy = new OffscreenCanvas(canvas.width, canvas.height)
        .getContext("2d", { willReadFrequently: true });
    copy.drawImage(canvas, 0, 0);
    const strip = (y) => copy.getImageData(0, y, canvas.width, 4).data.some(Boolean);
    return strip(0) || strip(canvas.height - 4);
}"""
FOCUSED = "document.activeElement.id || document.activeElement.textContent"


@pytest.fixture(scope="module")
def beer():
    game = chainsim.load(ROOT / "scenarios" / "beer-game.toml")
    return game.replace({"firms.factory.policy.target": 60, "periods": 12})


@pytest.fixture(scope="module")
def wholesaler():
    """One rich firm with 60 customers, whose working capital hardly moves."""
    policy = {"kind": "adaptive", "target": 60}
    customers = {f"shop {x}": {"demand": {"kind": "constant", "mean": 1}} for x in range(60)}
    return chainsim.Scenario(
        periods=6,
        suppliers={"mill": {}},
        firms={"acme": {"cash": 168_000, "inventory": 60, "policy": policy}},
        customers=customers,
        links=[link("mill", "acme"), *(link("acme", name, 2) for name in customers)],
    )


def test_the_page_charts_each_tiers_orders_on_one_scale(watch, beer):
    page = watch(beer)
    page.fill("#scrub", "7")
    assert page.locator("#orders h3").all_inner_texts() == CHAIN
    ordered = {
        x["firm"]: x["order"] for x in chainsim.simulate(beer).table("periods") if x["period"] == 7
    }
    read = page.locator("#orders [data-column=order]").all_inner_texts()
    assert list(map(number, read)) == [ordered[name] for name in CHAIN]
    assert len({tuple(labels) for labels in page.evaluate(AXES)[-8::2]}) == 1
    names = page.locator("#names option").evaluate_all("(all) => all.map((x) => x.value)")
    assert names == ["brewhouse", *CHAIN, "drinkers"]
    card(page, "retailer").locator(".name").click()
    assert number(page.inner_text("#charts [data-column=order]")) == ordered["retailer"]


def test_a_film_charts_each_tiers_orders(beer):
    texts, _ = texts_at(beer, 7)
    bottom = min(box.y0 for text, box in texts if text == "retailer")
    titles = sorted((box.x0, text) for text, box in texts if text in CHAIN and box.y0 < bottom + 9)
    assert [text for _, text in titles] == CHAIN


def test_news_of_one_period_runs_along_the_chain(chain_of):
    scenario = chain_of(["b", "c", "a"]).replace({"firms.*.cash": 0, "firms.*.fixed_cost": 1})
    news = chainsim.animate(scenario)._show.runs[0].news
    assert [x.text[0] for x in news if x.is_default][:3] == ["b", "c", "a"]


@pytest.mark.parametrize("size", ["laptop", "phone"])
def test_one_firm_among_many_has_its_card_and_distinct_ticks(watch, wholesaler, size):
    page = watch(wholesaler, size)
    assert card(page, "acme").locator("[data-column=cash]").inner_text() == "168K"
    axes = page.evaluate(AXES)
    assert [x for x in axes if len(set(x)) < len(x)] == []
    assert sum(label.startswith("168") for label in axes[-1]) > 1
    assert page.evaluate(CLASHES) == []
    assert not page.evaluate(TOUCHES)


def test_so_it_has_in_a_film(wholesaler):
    texts, _ = texts_at(wholesaler, 3)
    assert {"acme", "60 customers"} <= {text for text, _ in texts}
    ticks = [text for text, box in texts if text.startswith("168") and box.y0 < 100]
    assert len(set(ticks)) == len(ticks) > 1


def test_in_a_crowd_shipments_do_not_line_up(wholesaler, cascade):
    crowd, few = (chainsim.animate(x)._show.runs[0].routes for x in (wholesaler, cascade))
    halfway = np.sort([0.5 + route.haste / 4 for route in crowd])
    assert np.ptp(halfway) > 0.45
    assert np.diff(halfway).max() < 0.03
    assert not any(route.haste for route in few)


def test_old_news_says_how_old_it_is(watch, cascade):
    page = watch(cascade)
    for period, caption in (5, "shop stops paying."), (6, "1 week ago: shop stops paying."):
        page.fill("#scrub", str(period))
        assert page.inner_text(".caption") == caption
    assert "1 week ago: shop stops paying." in [text for text, _ in texts_at(cascade, 6)[0]]


def test_a_film_draws_the_papers_curve_only_for_a_policy_that_follows_it():
    def has_curve(policy):
        return "S" in [text for text, _ in texts_at(one_firm(policy), 2)[0]]

    costs = {"holding_cost": 0.1, "backorder_cost": 1}
    assert has_curve(costs | {"policy": "base-stock"})
    assert not has_curve(costs | {"policy": "cash-aware"})


def test_the_keyboard_goes_into_the_details_and_back(watch, cascade):
    page = watch(cascade)
    card(page, "mill").locator(".name").focus()
    for key in "Enter", "Tab", "Tab", "Tab", "Enter":
        page.keyboard.press(key)
    assert page.evaluate(FOCUSED) == page.inner_text(".tabs [aria-pressed=true]") == "Order"
    page.keyboard.press("Escape")
    assert page.evaluate(FOCUSED) == "mill"
    page.locator(".story button").nth(1).press("Enter")
    assert (page.evaluate(FOCUSED), period_of(page)) == ("inspector", 7)


def test_in_a_sandboxed_frame_it_fits_and_plays_without_taking_the_focus(visit, cascade, tmp_path):
    source = chainsim.animate(cascade, tmp_path / "page.html").path.read_text(encoding="utf-8")
    (tmp_path / "outer.html").write_text(
        '<meta charset="utf-8"><input id="mine"><iframe sandbox="allow-scripts" width="700" '
        f'height="650" srcdoc="{html.escape(source)}"></iframe>',
        encoding="utf-8",
    )
    page = visit(tmp_path / "outer.html", motion="no-preference")
    frame = page.frames[1]
    frame.locator(".card:not(.outsider) .name").first.click()
    frame.locator("[data-key=close]").focus()
    page.focus("#mine")
    frame.wait_for_selector("#period:text-matches('^([3-9]|..)$')")
    assert page.evaluate(FOCUSED) == "mine"
    assert frame.locator("#network").bounding_box()["height"] < 350
    assert frame.locator("#scrub").bounding_box()["width"] > 300
    frame.evaluate("scrollTo(0, 0)")
    assert frame.evaluate(CLASHES) == []
