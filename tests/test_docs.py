"""The manual is true: its examples run, its links lead somewhere, its tables are the scripts'."""

import re
import runpy
import shlex
import shutil

import pytest

import chainsim
from chainsim.scenario import delays, demand, parts
from tests.making import ROOT

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?ms)^```(python|console|toml(?=\n# Add to ))\n(.*?)^```")
STUDIES = re.search(r"STUDIES := (.*)", (ROOT / "Makefile").read_text())[1].split()


def text_of(page):
    return page.read_text(encoding="utf-8")


def squeezed(text):
    return " ".join(text.split())


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "scenarios", tmp_path / "scenarios")
    monkeypatch.chdir(tmp_path)
    return tmp_path


def run_console(block, cli):
    """Lines under a command must be in its output, except `...`."""
    for session in re.split(r"(?m)^\$ ", block.replace("\\\n", ""))[1:]:
        command, *shown = session.splitlines()
        program, *arguments = shlex.split(command, comments=True)
        ran = cli(*arguments)
        assert (program, ran.code) == ("chainsim", 0), ran.err
        for line in shown:
            assert line.strip() == "..." or squeezed(line) in squeezed(ran.out + ran.err), ran.out


@pytest.mark.parametrize(
    "page", [x for x in PAGES if BLOCK.search(text_of(x))], ids=lambda x: x.name
)
def test_examples_run(page, cli, scratch):
    names = {"__name__": "example"}
    for language, block in BLOCK.findall(text_of(page)):
        if language == "console":
            run_console(block, cli)
        elif language == "toml":
            with (scratch / re.match(r"# Add to (\S+)", block)[1]).open("a") as file:
                file.write(f"\n{block}")
        elif saved_as := re.match(r"# (\w+\.py)\n", block):
            (scratch / saved_as[1]).write_text(block, encoding="utf-8")
        else:
            exec(compile(block, page.name, "exec"), names)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#\s]*)#?([^)\s]*)\)", text_of(page)):
        file = page.parent / target if target else page
        assert file.exists(), target
        if anchor:
            titles = re.findall(r"(?m)^#+ (.*)", text_of(file))
            assert anchor in [re.sub(r"[^\w -]", "", x.lower()).replace(" ", "-") for x in titles]


def test_the_readme_lists_every_page():
    assert [x.name for x in PAGES[1:] if f"{x.name})" not in text_of(PAGES[0])] == []


def test_the_reference_names_every_key_and_public_name():
    tables = chainsim.Scenario, parts.Firm, parts.Customer, parts.Link, parts.Debt, parts.Shock
    keys = {key for x in (*tables, demand.DrawnDemand, delays.DrawnDelay) for key in x.model_fields}
    assert keys <= set(re.findall(r"\w+", text_of(ROOT / "docs" / "scenario-file.md")))
    assert set(chainsim.__all__) <= set(
        re.findall(r"`(\w+)", text_of(ROOT / "docs" / "reference.md"))
    )


@pytest.mark.parametrize("study", STUDIES)
def test_a_study_draws_its_plot_and_prints_the_table_in_the_docs(study, scratch, capsys):
    runpy.run_path(f"scenarios/{study}.py", run_name="__main__")
    assert capsys.readouterr().out in text_of(ROOT / "docs" / "studies.md")
    assert (scratch / "plots" / f"{study.replace('_', '-')}.png").exists()
