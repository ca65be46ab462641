from pathlib import Path

import pytest

import chainsim

SCENARIOS = Path(__file__).parents[2] / "scenarios"
SIZES = {
    "laptop": {"width": 1366, "height": 768},
    "phone": {"width": 360, "height": 740},
}


@pytest.fixture(scope="session")
def cascade():
    return chainsim.load(SCENARIOS / "cascade.toml")


@pytest.fixture(scope="session")
def firm():
    return chainsim.load(SCENARIOS / "firm.toml")


@pytest.fixture(scope="session")
def chain_of():
    """A line of firms with the given names, whose customer stops paying in period 2."""

    def build(names, periods=6, **link):
        parties = ["source", *names, "market"]
        policy = {"kind": "base-stock", "level": 10}
        return chainsim.Scenario(
            periods=periods,
            suppliers={"source": {}},
            firms={name: {"cash": 12, "inventory": 10, "policy": policy} for name in names},
            customers={"market": {"demand": {"kind": "constant", "mean": 10}}},
            links=[
                {"seller": parties[x], "buyer": parties[x + 1], "price": 1, "terms": 1} | link
                for x in range(len(names) + 1)
            ],
            shocks=[{"kind": "payment-stop", "party": "market", "start": 2, "end": 99}],
        )

    return build


@pytest.fixture(scope="session")
def star_of():
    """So many shops, each between one supplier and a customer of its own."""

    def build(count, periods=4):
        shops = [f"shop {number}" for number in range(count)]
        policy = {"kind": "base-stock", "level": 9}
        demand = {"kind": "poisson", "mean": 5}
        return chainsim.Scenario(
            periods=periods,
            suppliers={"source": {}},
            firms={name: {"cash": cash, "policy": policy} for cash, name in enumerate(shops)},
            customers={f"buyers at {name}": {"demand": demand} for name in shops},
            links=[{"seller": "source", "buyer": name, "price": 1} for name in shops]
            + [{"seller": name, "buyer": f"buyers at {name}", "price": 2} for name in shops],
        )

    return build


@pytest.fixture
def visit(browser):
    """Open a local file. The test fails on any console message or any other request."""
    pages, complaints = [], []

    def open_file(path, size="laptop", motion="reduce"):
        page = browser.new_page(viewport=SIZES[size], reduced_motion=motion, offline=True)
        pages.append(page)
        page.on("console", lambda message: complaints.append(message.text))
        page.on("pageerror", lambda error: complaints.append(error.stack))
        page.on("request", lambda x: x.url == path.as_uri() or complaints.append(x.url))
        page.goto(path.as_uri())
        page.wait_for_selector("#loading", state="detached")
        return page

    yield open_file
    for page in pages:
        page.close()
    assert not complaints


@pytest.fixture
def watch(visit, tmp_path):
    """Write a scenario's page, and open it. With reduced motion, it starts paused."""

    def open_page(scenario, size="laptop", motion="reduce", **keywords):
        chainsim.animate(scenario, tmp_path / "page.html", **keywords)
        return visit(tmp_path / "page.html", size, motion)

    return open_page
