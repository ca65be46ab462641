import json
import shutil
import subprocess
import sys
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from PIL import Image

import chainsim
from chainsim.pictures import style
from chainsim.pictures.animation import recording
from chainsim.pictures.animation.film.frames import compose
from chainsim.pictures.animation.film.one_firm import lanes_of
from chainsim.pictures.animation.film.pacing import moments

NAMES = ["</script><b>", "$x^$", "Müller & Söhne"]


def texts_at(scenario, period, **keywords):
    """Each text of a frame, with its box, and the frame's own box."""
    with style.styled():
        figure, parts = compose(chainsim.animate(scenario, **keywords)._show, 100)
        for part in parts:
            part.at(period, period)
        FigureCanvasAgg(figure).draw()
        axes = [axis for x in figure.axes for axis in (x.xaxis, x.yaxis)]
        unseen = {text for axis in axes for text in axis.findobj(Text)}
        for axis in (x for x in axes if x.axes.axison):
            low, high = sorted(axis.get_view_interval())
            ticks = zip(axis.get_majorticklocs(), axis.get_major_ticks(), strict=True)
            unseen -= {axis.label, *(tick.label1 for at, tick in ticks if low <= at <= high)}
        texts = [x for x in set(figure.findobj(Text)) - unseen if x.get_text() and x.get_visible()]
        return [(x.get_text(), x.get_window_extent()) for x in texts], figure.bbox


def columns_of(image, colour):
    """Where a colour is, in the band of the network."""
    pixels = np.asarray(image.convert("RGB"))[105:150]
    return np.nonzero((pixels == tuple(bytes.fromhex(colour[1:]))).all(axis=2))[1]


def test_in_a_gif_goods_go_right_and_money_left(firm, tmp_path):
    made = chainsim.animate(firm.replace({"periods": 2}), tmp_path / "run.gif", frames=8)
    goods, money = [], []
    with Image.open(made.path) as gif:
        assert gif.n_frames == made.frames == 8
        for frame in range(4, 8):
            gif.seek(frame)
            goods.append(columns_of(gif, style.GOODS).mean())
            money.append(columns_of(gif, style.MONEY).mean())
    assert (np.diff(goods) > 30).all()
    assert (np.diff(money) < -30).all()
    assert made._repr_html_().startswith("<img")


def test_a_long_run_is_thinned_and_says_so(chain_of, tmp_path):
    steps = []
    made = chainsim.animate(
        chain_of(NAMES, periods=60),
        tmp_path / "run.gif",
        frames=5,
        progress=lambda *x: steps.append(x),
    )
    with Image.open(made.path) as gif:
        assert gif.n_frames == 5
    assert "60 periods are thinned to 5 frames" in made.notes[0]
    assert steps[-5:] == [(1, 5), (2, 5), (3, 5), (4, 5), (5, 5)]


def test_frames_cover_the_run():
    assert moments(9, 3) == [1, 5, 9]
    assert moments(2, 5) == [0.75, 1.25, 1.75, 2.25]


def test_bars_share_a_lane_only_once_it_is_free():
    assert lanes_of(np.array([0, 1, 2, 3, 9]), np.array([2, 8, 4, 5, 9])).tolist() == [
        0,
        1,
        2,
        0,
        0,
    ]


@pytest.mark.parametrize("name", ["firm", "cascade"])
def test_a_frame_shows_the_runs_numbers_and_no_text_overlaps(request, name):
    scenario = request.getfixturevalue(name)
    texts, frame = texts_at(scenario, 10)
    words = [text for text, _ in texts]
    closes = [x for x in chainsim.simulate(scenario).table("periods") if x["period"] == 10]
    assert "Period 10 of 26" in words
    assert {f"{x['cash']:.1f}" for x in closes if 1 < x["cash"] < 100} <= set(words)
    assert [(a, b) for (a, x), (b, y) in combinations(texts, 2) if x.padded(-1).overlaps(y)] == []
    assert [text for text, box in texts if frame.count_contains(box.corners()) < 4] == []


def test_names_stay_text(chain_of):
    words = [text for text, _ in texts_at(chain_of(NAMES), 4, firm="$x^$", title="$x^$ & co")[0]]
    assert {*NAMES, "$x^$ & co", "Invoices of $x^$"} <= set(words)


@pytest.mark.parametrize("shops", [6, 250])
def test_wide_networks_get_less_detail(star_of, monkeypatch, shops):
    monkeypatch.setattr(recording, "FULL_DETAIL", 1000)
    words = [text for text, _ in texts_at(star_of(shops), 2, firm="shop 3")[0]]
    assert ("shop 4" in words) == ("Invoices of shop 3" in words) == (shops == 6)


def test_a_firm_with_no_trade_can_be_filmed():
    words = [text for text, _ in texts_at(chainsim.Scenario(periods=1, firms={"alone": {}}), 1)[0]]
    assert "This firm places no orders." in words


@pytest.mark.skipif(not shutil.which("ffprobe"), reason="there is no ffmpeg on PATH")
def test_an_mp4_has_its_frames_in_a_form_that_players_take(cascade, tmp_path):
    made = chainsim.animate(cascade, tmp_path / "-run.mp4", frames=4)
    probe = ["ffprobe", "-loglevel", "error", "-show_streams", "-of", "json", made.path]
    (stream,) = json.loads(subprocess.run(probe, capture_output=True, check=True).stdout)["streams"]
    assert (stream["nb_frames"], stream["pix_fmt"], stream["width"]) == ("4", "yuv420p", 1600)


def test_without_ffmpeg_an_mp4_is_refused_before_any_work(cascade, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setitem(sys.modules, "imageio_ffmpeg", None)
    monkeypatch.setattr(
        "chainsim.pictures.animation.animate.timeline_of", lambda *_: pytest.fail("it ran")
    )
    with pytest.raises(chainsim.InputError, match=r"needs ffmpeg.*\[video\]"):
        chainsim.animate(cascade, tmp_path / "new" / "run.mp4")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for ffmpeg is a shell script")
def test_a_failing_ffmpeg_leaves_the_earlier_film_whole(cascade, tmp_path, monkeypatch):
    (tmp_path / "ffmpeg").write_text("#!/bin/sh\necho no such codec >&2\nexit 1\n")
    (tmp_path / "ffmpeg").chmod(0o755)
    (tmp_path / "run.mp4").write_text("earlier")
    monkeypatch.setenv("PATH", str(tmp_path))
    with pytest.raises(chainsim.InputError, match="no such codec"):
        chainsim.animate(cascade, tmp_path / "run.mp4", frames=3)
    assert (tmp_path / "run.mp4").read_text() == "earlier"
    assert len(list(tmp_path.iterdir())) == 2


def test_the_gif_that_opens_the_readme_is_under_two_megabytes():
    assert (Path(__file__).parents[2] / "plots" / "cascade.gif").stat().st_size < 2e6
