"""The user's matplotlib style changes no picture, and no picture changes the user's style."""

import matplotlib
import matplotlib.style
import pytest
from PIL import Image

import chainsim
from tests.making import one_firm, shock

STYLES = ["dark_background", "ggplot", {"savefig.bbox": "tight", "savefig.transparent": True}]
SCENARIO = one_firm(periods=3, shocks=[shock("payment-stop", "acme", 2)])


def saved_later(path):
    chainsim.plot(chainsim.compare(SCENARIO, ["base-stock", "cash-constrained"], 1)).savefig(
        path, dpi=50, bbox_inches=None, transparent=False
    )


@pytest.mark.parametrize(
    ("name", "draw", "styles"),
    [
        ("run.png", lambda x: chainsim.plot(chainsim.simulate(SCENARIO), x), STYLES),
        ("cascade.png", lambda x: chainsim.plot(chainsim.contagion(SCENARIO, 1), x), STYLES),
        ("film.gif", lambda x: chainsim.animate(SCENARIO, x, frames=2), STYLES),
        ("later.png", saved_later, STYLES[0]),
    ],
)
def test_a_picture_is_the_same_under_any_style(name, draw, styles, tmp_path):
    def pixels():
        draw(tmp_path / name)
        with Image.open(tmp_path / name) as image:
            return image.convert("RGBA").tobytes()

    with matplotlib.style.context(styles):
        theirs = dict(matplotlib.rcParams)
        styled = pixels()
        assert dict(matplotlib.rcParams) == theirs
    is_same = styled == pixels()
    assert is_same


def test_how_fonts_are_embedded_is_left_to_the_user(tmp_path):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        chainsim.plot(chainsim.simulate(SCENARIO), tmp_path / "x.svg")
    assert ">acme: stock</text>" in (tmp_path / "x.svg").read_text()
