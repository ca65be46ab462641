import json
import tomllib
from pathlib import Path

import jsonschema
import pytest

import chainsim
from chainsim.scenario.json_schema import json_schema

ROOT = Path(__file__).parents[2]
FIRM = ROOT / "scenarios" / "firm.toml"
PUBLISHED = json.loads((ROOT / "docs" / "scenario.schema.json").read_text(encoding="utf-8"))
VALIDATOR = jsonschema.Draft202012Validator(PUBLISHED)


def faults(text):
    as_an_editor_sees_it = json.loads(json.dumps(tomllib.loads(text), default=str))
    return [fault.message for fault in VALIDATOR.iter_errors(as_an_editor_sees_it)]


def test_the_published_schema_is_current():
    VALIDATOR.check_schema(PUBLISHED)
    remedy = "python -m chainsim.scenario.json_schema > docs/scenario.schema.json"
    assert json_schema() == PUBLISHED, remedy


def test_the_schema_accepts_every_scenario_in_the_project(tmp_path):
    folders = ("chainsim", "scenarios", "tests", "docs", "benchmarks")
    paths = [path for folder in folders for path in (ROOT / folder).rglob("*.toml")]
    paths = [path for path in paths if path.name not in ("cases.toml", "corrections.toml")]
    samples = {x.stem: x for x in (ROOT / "scenarios" / "analyst").glob("*.csv")}
    paths.append(chainsim.init(tmp_path / "own.toml", **samples).path)
    assert len(paths) > 15
    for path in paths:
        assert faults(path.read_text(encoding="utf-8")) == [], path


@pytest.mark.parametrize(
    "wrong",
    [
        "[firms.a]\ncahs = 1",
        "[firms.a]\ncash = -1",
        "[firms.a]\nrecovery = 2",
        "format = 2\n[firms.a]",
        "periods = 5",
        '[firms.a]\n[customers.b]\ndemand = { kind = "nromal" }',
        '[firms.a]\n[[links]]\nseller = "a"',
    ],
)
def test_the_schema_refuses_slips(wrong):
    assert faults(wrong)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_a_scenario_opens_however_it_was_saved(tmp_path, encoding, line_end):
    text = "# Müller's café\n" + FIRM.read_text(encoding="utf-8")
    (tmp_path / "s.toml").write_bytes(text.replace("\n", line_end).encode(encoding))
    assert chainsim.load(tmp_path / "s.toml") == chainsim.Scenario(**tomllib.loads(text))


@pytest.mark.parametrize(
    ("line", "cause"), [("periods =\xa05", "no-break"), ("period = “1 week”", "straight quotes")]
)
def test_what_a_word_processor_put_in_is_named(tmp_path, line, cause):
    (tmp_path / "s.toml").write_text(f"format = 1\n{line}\n", encoding="utf-8")
    with pytest.raises(chainsim.InputError, match=f"line 2.*{cause}"):
        chainsim.load(tmp_path / "s.toml")
