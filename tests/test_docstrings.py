"""`help()` tells all about each public name, its examples run, and docs/python.md follows it."""

import doctest
import inspect
import runpy
from types import SimpleNamespace

import pytest

import chainsim
from chainsim.analysis import paper
from tests.making import ROOT

build = SimpleNamespace(**runpy.run_path(str(ROOT / "docs" / "build_python.py")))
EXPORTED = [*build.exported(chainsim), *build.exported(paper)]
CLASSES = [*filter(inspect.isclass, EXPORTED), *build.returned()]
MEMBERS = {f"{x.__name__}.{name}": y for x in CLASSES for name, y in build.members_of(x).items()}
FUNCTIONS = {x.__name__: x for x in EXPORTED if inspect.isfunction(x)}


def named_under(heading, value):
    entries = build.entries(build.sections(value).get(heading, ""))
    return {name.lstrip("*") for names, _ in entries for name in names}


def test_the_page_is_current():
    assert build.PAGE.read_text(encoding="utf-8") == build.page(), "python docs/build_python.py"


def test_a_docstring_describes_each_parameter_and_no_other():
    wrong = {
        name: named_under("Args", value) ^ {x.name for x in build.parameters_of(value)}
        for name, value in (FUNCTIONS | MEMBERS).items()
        if callable(value)
    }
    assert {name: names for name, names in wrong.items() if names} == {}


def test_a_function_says_what_it_returns():
    giving = [x for x in FUNCTIONS.values() if x.__annotations__["return"] is not None]
    assert [x.__name__ for x in giving if "Returns" not in build.sections(x)] == []


def test_each_attribute_and_method_is_described():
    assert {"Estimate", "Effect", "Surfaces"} <= {x.__name__ for x in CLASSES}
    missing = [name for name, member in MEMBERS.items() if not member.__doc__]
    for kind in CLASSES:
        described = set().union(*(named_under("Attributes", x) for x in kind.__mro__))
        missing += [f"{kind.__name__}.{x}" for x in build.fields_of(kind) if x not in described]
    assert missing == []


@pytest.mark.parametrize("value", EXPORTED, ids=lambda value: value.__name__)
def test_each_public_name_has_an_example_that_runs(value, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {"__name__": "example"}
    example = doctest.DocTestParser().get_doctest(value.__doc__, names, value.__name__, None, 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example)
    assert attempted
    assert not failed


def test_none_stands_for_the_default_of_a_shared_keyword():
    scenario = chainsim.line(1, periods=4, seed=7)
    blank = dict.fromkeys(["seed", "engine", "workers", "scheduler", "progress"])
    assert chainsim.simulate(scenario, **blank).seed == 7
    assert chainsim.simulate(scenario, **blank | {"seed": 0}).seed == 0
