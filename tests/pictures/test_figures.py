import pytest
from matplotlib.text import Text

import chainsim
from tests.making import ROOT, level, link, series, shock

NAMES = ["$x^$", "</script><b>", "Müller & Söhne"]


@pytest.fixture(scope="module")
def odd_names():
    mill, firm, shop = NAMES
    return chainsim.Scenario(
        periods=6,
        firms={mill: {"inventory": 900}, firm: {"policy": level(10), "default_penalty": 0.02}},
        customers={shop: {"demand": {"kind": "poisson", "mean": 8}}},
        links=[link(mill, firm, terms=1), link(firm, shop, 2, terms=2)],
        shocks=[shock("payment-stop", shop, 2, 4)],
    )


@pytest.mark.parametrize(
    "study",
    [
        lambda x: chainsim.simulate(x, 20, bands=True),
        lambda x: chainsim.contagion(x, 20),
        lambda x: chainsim.sweep(x, {"firms.*.cash": [0, 9], "links.1.terms": [1, 2]}, 20),
        lambda x: chainsim.negotiate(x, ":".join(NAMES[:2]), [0, 2], 20),
    ],
)
def test_names_stay_text(study, odd_names, tmp_path):
    figure = chainsim.plot(study(odd_names), tmp_path / "figure.png")
    texts = [x for x in figure.findobj(Text) if NAMES[0] in x.get_text()]
    assert texts
    assert not any(text.get_parse_math() for text in texts)
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")


def test_a_run_is_drawn_from_its_own_numbers():
    scenario = chainsim.load(ROOT / "scenarios" / "firm.toml")
    result = chainsim.simulate(scenario)
    stock, _, money, _ = chainsim.plot(result).axes
    lines = {line.get_label(): list(line.get_ydata()) for line in [*stock.lines, *money.lines]}
    assert lines["Cash"] == series(result, "cash")
    assert lines["Base-stock level S"][0] == chainsim.advise(scenario)["acme"].thresholds.base_stock
    assert not money.collections
    assert len(chainsim.plot(chainsim.simulate(scenario, 30, bands=True)).axes[2].collections) == 3


def test_a_comparison_is_drawn_best_on_top():
    found = chainsim.compare(chainsim.line(1), [level(0), "base-stock"], 20)
    (axes,) = chainsim.plot(found).axes
    assert [x.get_text() for x in axes.get_yticklabels()] == ["base-stock level=0", "base-stock"]
