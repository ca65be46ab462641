"""With the future hidden, two runs that differ only later must look the same."""

import pytest

import chainsim
from chainsim.pictures.animation.film.frames import compose
from tests.animation.test_player import card, period_of, rows
from tests.making import level, one_firm, shock

NOW = 4
# All that a viewer can meet: the text, the tooltips, the charts and the canvases.
EVERYTHING = """() => [
    ...[...document.querySelectorAll("header, nav, main")].map((x) => x.outerHTML),
    ...[...document.querySelectorAll("canvas")].map((x) => x.toDataURL()),
]"""


class TightLater(chainsim.Policy):
    def order(self, view):
        return 10

    def limit_payments(self, view):
        return {"source": 4} if view.period > NOW + 3 else None


@pytest.fixture(scope="module")
def twins(chain_of):
    """The second has a rush, defaults, a credit line, limits, a failure and refunds to come."""
    calm = chain_of(["maker", "dealer"], periods=14, invoice_on="order", lead_time=1)
    calm = calm.replace({"shocks": [], "firms.*.cash": 40, "firms.maker.inventory": 60})
    later = [
        shock("demand", "market", NOW + 1, NOW + 3, factor=9),
        shock("payment-stop", "market", NOW + 1, 14),
        shock("bankruptcy", "maker", 12),
    ]
    calm = calm.replace({"firms.maker.policy": TightLater()})
    return calm, calm.replace({"shocks": later, "firms.dealer.credit_line.limit": 5})


def views(page):
    page.fill("#scrub", str(NOW))
    seen = [page.evaluate(EVERYTHING)]
    for name in "market", "dealer", "maker":
        card(page, name).locator(".name").click()
        seen.append(page.evaluate(EVERYTHING))
    for tab in "Order", "Default":
        page.get_by_role("button", name=tab, exact=True).click()
        seen.append(page.evaluate(EVERYTHING))
    return seen


def test_nothing_on_the_page_gives_the_future_away(watch, twins):
    calm, troubled = (watch(x, hide_future=True) for x in twins)
    troubled.keyboard.press("End")  # going back hides it again
    assert "maker goes bankrupt" in troubled.inner_text("#inspector")
    assert views(calm) == views(troubled)
    troubled.keyboard.press("Escape")
    troubled.get_by_role("button", name="Hide the future", pressed=True).click()
    assert "maker goes bankrupt" in troubled.inner_text("#inspector")
    troubled.keyboard.press("h")
    assert "bankrupt" not in troubled.inner_text("#inspector")


def test_it_starts_paused_and_a_chart_can_be_dragged(cli, visit, tmp_path):
    one_firm(periods=20).save(tmp_path / "firm.toml")
    cli("animate", tmp_path / "firm.toml", "--out", tmp_path / "page.html", "--hide-future")
    page = visit(tmp_path / "page.html", motion="no-preference")
    assert (page.inner_text("#play"), period_of(page)) == ("Play", 1)
    box = page.locator("#charts .plot svg").first.bounding_box()
    page.mouse.move(box["x"] + 50, box["y"] + 50)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"], box["y"] + 50, steps=4)
    page.mouse.up()
    page.mouse.move(box["x"] + 50, box["y"] + 50)
    assert period_of(page) == 20


def test_a_drawn_lead_time_is_not_told_before_it_is_over(watch):
    lead = {"kind": "uniform", "low": 2, "high": 4}
    page = watch(one_firm({"policy": level(30)}, {"lead_time": lead}), hide_future=True)
    card(page, "acme").locator(".order").click()
    assert [row[2] for row in rows(page, "way")] == ["not known"]


def test_a_film_covers_its_charts_from_now_on(twins):
    _, (_, _, *charts) = compose(chainsim.animate(twins[1], hide_future=True)._show, 100)
    assert len(charts) == 2
    for row in charts:
        curtains = [x for x in row.at(NOW, NOW) if hasattr(x, "get_width")]
        assert len(curtains) == len(row._panels)
        assert all(NOW < x.get_x() < NOW + 0.1 and x.get_width() >= 14 for x in curtains)
