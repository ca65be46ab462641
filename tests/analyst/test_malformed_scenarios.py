"""However a scenario is spoiled, it runs to finite figures or is refused with an InputError."""

import copy
import json
import math
import shutil
import tomllib
from contextlib import suppress
from datetime import date, datetime, time
from pathlib import Path

import pytest
import tomli_w
from hypothesis import given, settings
from hypothesis import strategies as st

import chainsim

ROOT = Path(__file__).parents[2]
STORED = ROOT / "tests" / "stored" / "format-1"
TEXT = (STORED / "every-key.toml").read_text(encoding="utf-8")
WHOLE = tomllib.loads(TEXT)
SCHEMA = json.loads((ROOT / "docs" / "scenario.schema.json").read_text(encoding="utf-8"))
KEYS = sorted({key for table in (SCHEMA, *SCHEMA["$defs"].values()) for key in table["properties"]})


def places(node, path=()):
    children = node.items() if isinstance(node, dict) else enumerate(node)
    for key, child in children:
        yield (*path, key), child
        if isinstance(child, dict | list):
            yield from places(child, (*path, key))


PATHS, OWN_VALUES = zip(*places(WHOLE), strict=True)
NUMBERS = [0, 1, -1, 2, 0.5, 1e-300, 5e-324, 1e-9, 1e15, -1e15, 1e308, 2**63, 10**400]
TEXTS = ["", " ", "\0", ".", "..", "0 days", "1 hour", "99999 years", "9" * 50 + " days", "net -1"]
TEXTS += [
    "100%",
    "-100%",
    "5%/0 days",
    "1e9%/year",
    "99.999/1 net 90",
    "2/30 net 10",
    "½",
    "٣ days",
]
ODDITIES = [math.nan, math.inf, True, [], {}, [[]], [{}], date.min, date.max, time(1), datetime.max]
values = st.one_of(*map(st.sampled_from, (NUMBERS, TEXTS, ODDITIES, OWN_VALUES)))
changes = st.tuples(st.sampled_from(PATHS), st.sampled_from(["set", "set", "drop", "add"]), values)


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    folder = tmp_path_factory.mktemp("spoiled")
    for data in STORED.glob("*.csv"):
        shutil.copy(data, folder)
    return folder / "s.toml"


def try_out(file, content):
    file.write_bytes(content)
    try:
        result = chainsim.simulate(chainsim.load(file), 2, bands=True)
    except chainsim.InputError as error:
        assert str(error).strip()
    else:
        json.dumps(result.summary(), allow_nan=False)


def spoil(keys, path, action, value, new_key):
    parent = keys
    for key in path[:-1]:
        parent = parent[key]
    if action == "drop":
        del parent[path[-1]]
    else:
        parent[new_key if action == "add" else path[-1]] = copy.deepcopy(value)


@settings(max_examples=300)
@given(st.lists(changes, min_size=1, max_size=2), st.sampled_from(KEYS))
def test_wrong_values_and_keys(file, changes, new_key):
    keys = copy.deepcopy(WHOLE)
    for change in changes:
        with suppress(LookupError, TypeError):  # an earlier change took the place away
            spoil(keys, *change, new_key)
    try_out(file, tomli_w.dumps(keys).encode())


@settings(max_examples=150)
@given(st.integers(0, len(TEXT)), st.integers(0, 40), st.binary(max_size=4))
def test_wrong_bytes(file, start, length, inserted):
    content = TEXT.encode()
    try_out(file, content[:start] + inserted + content[start + length :])
