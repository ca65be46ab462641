"""A program written against any release keeps working, and gets the same numbers."""

import json
import re
import tomllib

import numpy as np
import pytest

import chainsim
from tests.making import ROOT
from tests.stored.cases import draws, read_cases, run_case
from tests.stored.differences import differences, excusing
from tests.stored.interface import DOCUMENTED, interface
from tests.stored.record import among_inputs, releases

each_release = pytest.mark.parametrize("release", releases(), ids=lambda x: x.name)


def stored(release, name):
    return json.loads((release / f"{name}.json").read_bytes())


def corrections_of(release):
    text = (release / "corrections.toml").read_text(encoding="utf-8")
    return tomllib.loads(text).get("correction", [])


def listed(found):
    return "\n".join([*found[:40], f"{len(found)} in all"])


def changes_since(release):
    """Each case's name, whether it rests on random draws, and one of its differences."""
    recorded = stored(release, "cases")
    with among_inputs(release):
        return [
            (name, case.get("drawn", False), difference)
            for name, case in read_cases(release / "inputs").items()
            for difference in differences(
                recorded[name], run_case(case), case.get("tolerance", 1e-6)
            )
        ]


@each_release
def test_names_arguments_attributes_and_flags_stay(release):
    with among_inputs(release):
        changes = differences(stored(release, "interface"), interface())
    # An attribute may be None today, such as a deal that a correction took away.
    found = [f"{x.path} {x.what}" for x in changes if not x.has_null]
    assert not found, listed(found)


@each_release
def test_only_listed_corrections_change_a_result(release):
    numpy, corrections = stored(release, "numpy"), corrections_of(release)
    has_same_draws = draws() == numpy["draws"]
    used, unexcused = set(), []
    for case, is_drawn, difference in changes_since(release):
        excuses = excusing(corrections, case, difference)
        used |= excuses
        if not excuses and (has_same_draws or not is_drawn or difference.is_break):
            unexcused.append(f"{case}: {difference.path} {difference.what}")
    assert not unexcused, listed(unexcused)
    if not has_same_draws:
        pytest.skip(
            f"NumPy {np.__version__} draws other numbers than {numpy['version']} did, so only "
            "the keys of the drawn cases were held, and the values of the rest"
        )
    idle = {(x["id"], path) for x in corrections for path in x["paths"]} - used
    assert not idle, f"these corrections match no difference: {sorted(idle)}"


@each_release
def test_the_reference_lists_each_correction(release):
    reference = (ROOT / "docs" / "reference.md").read_text(encoding="utf-8")
    section = reference.partition("## Corrected results")[2].split("\n## ")[0]
    assert [x["id"] for x in corrections_of(release) if f"`{x['id']}`" not in section] == []


@each_release
def test_the_cases_use_every_key_and_command(release):
    def keys_in(value):
        if isinstance(value, dict):
            yield from value
        for item in value.values() if isinstance(value, dict) else value:
            yield from keys_in(item) if isinstance(item, dict | list) else ()

    held = stored(release, "interface")
    words = [case["command"].split() for case in read_cases(release / "inputs").values()]
    files = {release / "inputs" / x[1] for x in words if x[0] == "run"}
    used = set(keys_in([tomllib.loads(file.read_text(encoding="utf-8")) for file in files]))
    assert held["scenario_keys"].keys() - used == set()
    # `serve` runs until it is stopped, so only its flags are held.
    assert held["commands"].keys() - {x[0] for x in words} - {"serve"} == {""}


def test_every_module_that_the_manual_names_is_held():
    pages = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]
    text = "\n".join(page.read_text(encoding="utf-8") for page in pages)
    dotted = re.sub(r"from (chainsim[\w.]*) import ", r"\1.", text)
    named = re.findall(r"\bchainsim(?:\.\w+)+", dotted)
    assert {module_of(path) for path in named} == set(DOCUMENTED)


def module_of(path):
    place = ROOT / path.replace(".", "/")
    is_module = place.is_dir() or place.with_suffix(".py").is_file()
    is_public = path.removeprefix("chainsim.") in chainsim.__all__
    return path if is_module and not is_public else module_of(path.rpartition(".")[0])


OLD = {"f": {"()": {"a": {"position": 0, "required": True}}}, "x": {"mean": 1.0}, "rows": [1, 2]}


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"y": 3, "x": {"mean": 1.0000001, "more": 2}}, []),
        ({"f": {"()": {"a": {"position": 0, "default": "1"}, "b": {"default": "2"}}}}, []),
        ({"x": {"mean": 1.0001}}, [("x.mean", False)]),
        ({"x": None}, [("x", False)]),
        ({"x": {"mean": "1"}}, [("x.mean", True)]),
        ({"x": {}}, [("x.mean", True)]),
        ({"rows": [1]}, [("rows.length", False)]),
        ({"f": {"()": {"a": {"position": 1}}}}, [("f.().a.position", True)]),
        ({"f": {"()": {"a": {"position": 0}, "b": {"required": True}}}}, [("f.().b", True)]),
    ],
)
def test_the_check_tells_additions_from_changes_and_breaks(change, expected):
    found = list(differences(OLD, OLD | change))
    assert [(x.path, x.is_break) for x in found] == expected
    anything = [{"id": "all", "cases": ["run-*"], "paths": ["*"]}]
    assert [bool(excusing(anything, "run-a", x)) for x in found] == [not x for _, x in expected]
    assert not any(excusing(anything, "sweep-a", x) for x in found)
