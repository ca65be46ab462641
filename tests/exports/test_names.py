"""Control characters, and text that looks like their codes."""

import json
import re
import zipfile
from xml.etree import ElementTree

import openpyxl
import pytest

import chainsim
from chainsim.results.manifest import checksum


def named(name):
    return chainsim.Scenario(periods=1, firms={name: {"cash": 1}})


@pytest.mark.parametrize("control", ["\x1b", "\x7f", "\x80", "\x85", "\x9b", "\x9f"])
def test_a_control_character_is_no_part_of_a_name(control, tmp_path):
    with pytest.raises(chainsim.InputError, match="control character"):
        named(f"a{control}b")
    (tmp_path / "s.toml").write_text(f'periods = 1\n[firms."a\\u{ord(control):04x}b"]')
    with pytest.raises(chainsim.InputError, match="control character"):
        chainsim.load(tmp_path / "s.toml")


def test_a_stored_run_with_one_still_opens_and_runs(tmp_path):
    old = tmp_path / "old"
    chainsim.simulate(named("a→b")).save(old)
    manifest = json.loads((old / "run.json").read_text())
    for name in manifest["files"]:
        content = (old / name).read_bytes().replace("→".encode(), "\x9b".encode())
        (old / name).write_bytes(content)
        manifest["files"][name] = checksum(content)
    (old / "run.json").write_text(json.dumps(manifest))
    run = chainsim.load_run(old)
    assert run.table("periods")[0]["firm"] == "a\x9bb"
    chainsim.simulate(run.scenario.replace({"periods": 2})).save(tmp_path / "new")
    assert list(chainsim.load_run(tmp_path / "new").firms) == ["a\x9bb"]


@pytest.mark.parametrize("name", ["a_x000D_b", "_x005F_x0041_", " _x0009_x000a_ ", "=_x000D_"])
def test_a_workbook_keeps_a_name_that_looks_like_an_escape(name, tmp_path):
    chainsim.export(chainsim.simulate(named(name)), tmp_path / "x.xlsx")
    assert openpyxl.load_workbook(tmp_path / "x.xlsx")["Summary"]["A2"].value == name
    with zipfile.ZipFile(tmp_path / "x.xlsx") as book:
        sheet = ElementTree.fromstring(book.read("xl/worksheets/sheet1.xml"))
    # As ECMA-376 has it, each element of text is decoded by itself.
    texts = [x.text for x in sheet.iterfind(".//{*}c[@r='A2']//{*}t")]
    decoded = (re.sub("_x([0-9A-Fa-f]{4})_", lambda x: chr(int(x[1], 16)), x) for x in texts)
    assert "".join(decoded) == name
