"""No command loses a file: it writes all of its outputs, or leaves everything as it was."""

import errno
import os
import stat
from pathlib import Path

import pytest

import chainsim
from tests.making import one_firm

SWEEP = "sweep s.toml --replications 1 --set firms.acme.cash=1,2"
RUN_FILES = ("ageing.csv", "journal.csv", "run.json", "scenario.toml", "summary.json")


def everything():
    return {str(x): x.read_bytes() if x.is_file() else None for x in Path().rglob("*")}


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in "sales.csv", "other.csv":
        Path(name).write_text("Sales\n4\n6\n")
    one_firm(customer={"demand": {"kind": "history", "file": "sales.csv"}}, periods=2).save(
        "s.toml"
    )


@pytest.fixture
def refused(cli, monkeypatch):
    """Run a command that must fail before it simulates, and change nothing. Gives its message."""

    def run(command, *more):
        before = everything()
        with monkeypatch.context() as patch:
            patch.setattr("chainsim.engines.streams.Draws", lambda *_: pytest.fail("it ran"))
            ran = cli(*command.split(), *more)
        assert (ran.code, ran.out, everything()) == (2, "", before)
        return ran.err

    return run


@pytest.mark.parametrize(
    ("command", "name"),
    [
        (f"{SWEEP} --out", "sales.csv"),
        (f"{SWEEP} --out", "link.csv"),
        (f"{SWEEP} --set customers.shop.demand.file=other.csv --out", "other.csv"),
        (f"{SWEEP} --set customers.shop.demand.file=other.csv --out", "sales.csv"),
        ("run s.toml --plot", "link.png"),
        ("compare s.toml --policies base-stock,working-capital --plot", "link.png"),
        ("contagion s.toml --plot", "link.png"),
        ("negotiate s.toml --link mill:acme --plot", "link.png"),
        ("animate s.toml --out", "link.html"),
        ("export s.toml --out", "link.xlsx"),
    ],
)
def test_no_output_takes_the_place_of_an_input(command, name, refused):
    if name.startswith("link"):
        Path(name).symlink_to("sales.csv")
    assert f"the scenario reads {name}" in refused(command, name)


def test_nor_does_the_table_in_a_sweeps_folder(refused):
    Path("sales.csv").rename("sweep.csv")
    Path("s.toml").write_text(Path("s.toml").read_text().replace("sales.csv", "sweep.csv"))
    assert "the scenario reads sweep.csv" in refused(f"{SWEEP} --out .")


@pytest.mark.parametrize(
    "write",
    [
        lambda x: x.save("sales.csv"),
        lambda x: chainsim.sweep(x, {"firms.acme.cash": [1]}, 1, out="sales.csv"),
        lambda x: chainsim.plot(chainsim.simulate(x), "link.png"),
        lambda x: chainsim.animate(x, "link.html"),
    ],
)
def test_nor_in_python(write):
    for name in "link.png", "link.html":
        os.link("sales.csv", name)
    before = everything()
    with pytest.raises(chainsim.InputError, match="the scenario reads"):
        write(chainsim.load("s.toml"))
    assert everything() == before


@pytest.mark.parametrize("command", ["run s.toml --seed 5", SWEEP.replace("1,2", "3")])
@pytest.mark.parametrize(
    ("plot", "cause"),
    [
        ("other.csv/figure.png", "other.csv is not a folder"),
        ("folder.png", "it is a folder"),
        ("pipe.png", "a device or a pipe"),
        (f"new/{'x' * 300}.png", "too long"),
    ],
    ids=["under a file", "folder", "pipe", "long"],
)
def test_a_bad_figure_is_refused_before_the_work(command, plot, cause, cli, refused):
    Path("folder.png").mkdir()
    os.mkfifo("pipe.png")
    assert cli("run", "s.toml", "--out", "out").code == 0
    assert cause in refused(command, "--out", "out", "--plot", plot)


def test_two_outputs_cannot_share_a_name(refused):
    assert "cannot both be written" in refused("run s.toml --out a.png/run --plot a.png")


def test_a_figure_can_go_into_a_new_run_folder(cli):
    assert cli("run", "s.toml", "--out", "a/b", "--plot", "a/b/run.png").code == 0
    assert chainsim.load_run("a/b").replications == 1
    assert [x.name for x in Path("a/b").glob("*.png")] == ["run.png"]


@pytest.mark.parametrize("command", ["run s.toml", SWEEP])
def test_an_empty_name_is_not_the_current_folder(command, refused):
    assert "is empty" in refused(command, "--out", "")


def test_nor_is_it_in_python():
    with pytest.raises(chainsim.InputError, match="is empty"):
        chainsim.simulate(one_firm()).save("")
    with pytest.raises(chainsim.InputError, match="is empty"):
        chainsim.sweep(one_firm(), {"periods": [1]}, out="")


def lock(monkeypatch, target, error=None):
    """As Windows does with an open file: it can be neither renamed, replaced nor removed."""
    error = error or PermissionError(errno.EACCES, "Permission denied")

    def guarded(usual):
        def call(*paths, **keywords):
            if not keywords and any(Path(x).absolute() == Path(target).absolute() for x in paths):
                raise error
            return usual(*paths, **keywords)

        return call

    for name in "replace", "rename", "unlink":
        monkeypatch.setattr(os, name, guarded(getattr(os, name)))


def no_hard_links(*_):
    raise OSError(errno.EPERM, "Operation not permitted")


@pytest.mark.parametrize("link", [os.link, no_hard_links])
@pytest.mark.parametrize("books", ["--books", "--no-books"])
@pytest.mark.parametrize("name", RUN_FILES)
def test_a_locked_file_leaves_the_earlier_run_whole(name, books, link, cli, monkeypatch):
    cli("run", "s.toml", "--out", "out")
    before = everything()
    lock(monkeypatch, f"out/{name}")
    monkeypatch.setattr(os, "link", link)
    ran = cli("run", "s.toml", "--out", "out", "--seed", 5, "--replications", 2, books)
    assert (ran.code, everything()) == (2, before)
    assert f"cannot write out/{name}: Permission denied; is it read-only, or open" in ran.err


def test_a_file_that_cannot_be_opened_is_found_before_the_work(cli, refused, monkeypatch):
    cli("run", "s.toml", "--out", "out")
    usual = Path.open

    def opening(path, mode="r", *more, **keywords):
        if path.name == "periods.csv" and mode not in ("r", "rb"):
            raise PermissionError(errno.EACCES, "Permission denied")
        return usual(path, mode, *more, **keywords)

    monkeypatch.setattr(Path, "open", opening)
    assert "cannot write out/periods.csv" in refused("run s.toml --out out")


@pytest.mark.parametrize("out", ["out", "new/deeper"])
def test_a_figure_that_fails_late_takes_the_run_back_with_it(out, cli, monkeypatch):
    cli("run", "s.toml", "--out", "out")
    before = everything()
    lock(monkeypatch, "figure.png")
    ran = cli("run", "s.toml", "--seed", 5, "--out", out, "--plot", "figure.png")
    assert (ran.code, everything()) == (2, before)


def test_a_sweep_that_fails_late_keeps_the_earlier_table_and_its_new_points(cli, monkeypatch):
    Path("t.csv").write_text("earlier")
    lock(monkeypatch, "figure.png")
    assert cli(*SWEEP.split(), "--out", "t.csv", "--plot", "figure.png").code == 2
    assert (Path("t.csv").read_text(), len(list(Path("t.points").iterdir()))) == ("earlier", 2)


def test_an_interruption_among_the_renames_is_undone(monkeypatch):
    chainsim.simulate(one_firm()).save("out")
    before = everything()
    lock(monkeypatch, "out/periods.csv", KeyboardInterrupt())
    with pytest.raises(KeyboardInterrupt):
        chainsim.simulate(one_firm(periods=3)).save("out")
    assert everything() == before


def test_what_cannot_be_put_back_is_kept_and_named(monkeypatch):
    chainsim.simulate(one_firm()).save("out")
    earlier, usual, renames = Path("out/ageing.csv").read_bytes(), os.replace, []

    def once(*paths):
        if renames:
            raise OSError(errno.EIO, "Input/output error")
        renames.append(usual(*paths))

    monkeypatch.setattr(os, "replace", once)
    with pytest.raises(chainsim.InputError, match=r"The earlier out/ageing\.csv is now") as caught:
        chainsim.simulate(one_firm(buys={"terms": 2})).save("out")
    assert Path(str(caught.value).rpartition(" is now ")[2][:-1]).read_bytes() == earlier


def test_replaced_files_keep_their_permissions_and_links(cli):
    command = "run", "s.toml", "--out", "out", "--plot", "latest.png"
    Path("kept.png").write_text("earlier")
    Path("latest.png").symlink_to("kept.png")
    cli(*command)
    modes = {"out/journal.csv": 0o600, "out/run.json": 0o664, "kept.png": 0o640}
    for name, mode in modes.items():
        Path(name).chmod(mode)
    assert cli(*command).code == 0
    assert {name: stat.S_IMODE(Path(name).stat().st_mode) for name in modes} == modes
    assert Path("latest.png").is_symlink()
    assert Path("kept.png").read_bytes().startswith(b"\x89PNG")
