"""The manual is true: its examples run, its tables are the scripts', a bad link fails its site."""

import re
import runpy
import shlex
import shutil

import pytest
from mkdocs.commands.build import build
from mkdocs.config import load_config
from mkdocs.exceptions import Abort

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


def build_site(root, page="", readme="", contributing=""):
    """Build a manual of a few pages with the real settings. `make docs` builds the real one."""
    files = {
        "mkdocs.yml": f"INHERIT: {(ROOT / 'mkdocs.yml').as_posix()}",
        "README.md": f"# Read me\n\n{readme}",
        "CONTRIBUTING.md": f"# Contributing\n\n{contributing}",
        "docs/index.md": f"# Start\n\n{page}",
        "docs/model.md": "# Model\n\n## Goods & money",
        "docs/glossary.md": "# Glossary\n\n## Tier\n\nOne step.",
        "plots/firm.png": "",
        "scenarios/firm.toml": "periods = 1",
    }
    for name, text in files.items():
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")
    shutil.copy(ROOT / "docs" / "site_hooks.py", root / "docs")
    pages = ["index.md", "model.md", "glossary.md"]
    pages += ["repository/README.md", "repository/CONTRIBUTING.md"]
    build(load_config(str(root / "mkdocs.yml"), nav=pages))
    return root / "build" / "site"


def test_the_site_holds_what_a_page_links_to_in_the_repository(tmp_path):
    site = build_site(
        tmp_path,
        page="![a](../plots/firm.png) [b](../scenarios/firm.toml) [c](../README.md#read-me) "
        "`[d](../code)`\n\n| a |\n|---|\n| `K\\|worst` |",
        readme="[a](docs/model.md#goods--money) [b](https://example.org/x.png)",
    )
    page, readme = text_of(site / "index.html"), text_of(site / "repository" / "index.html")
    for path in ("repository/plots/firm.png", "repository/scenarios/firm.toml.txt"):
        assert f'"{path}"' in page and (site / path).is_file()
    assert "<code>[d](../code)</code>" in page and "<code>K|worst</code>" in page
    assert '"../model.html#goods--money"' in readme
    assert not re.search(r'<(script|link)[^>]*"(https?:)?//', page)
    assert "Tier: One step." in text_of(site / "search" / "search_index.json")


@pytest.mark.parametrize(
    ("where", "link"),
    [
        ("page", "gone.md"),
        ("page", "model.md#gone"),
        ("page", "#gone"),
        ("page", "../plots/gone.png"),
        ("page", "../scenarios/gone"),
        ("readme", "docs/gone.md"),
        ("contributing", "docs/model.md#gone"),
    ],
)
def test_a_broken_link_or_anchor_fails_the_site(where, link, tmp_path, caplog):
    with pytest.raises(Abort, match="strict mode"):
        build_site(tmp_path, **{where: f"[a]({link})"})
    assert "gone" in caplog.text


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
