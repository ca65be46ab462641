"""Running a release's cases, and reading what they print and write."""

import contextlib
import csv
import io
import json
import shlex
import tomllib
from pathlib import Path

import networkx
import numpy as np
import openpyxl

from chainsim.cli import main

TEXT = "(text)"
_SENTENCES = {"notes", "rule", "verdict", "conclusion", "remark", "to_fill_in", "version"}
_TABLES_WITH_CELLS = ("replications", "fill_rates", "periods", "ageing")


def read_cases(inputs):
    return tomllib.loads((inputs / "cases.toml").read_text(encoding="utf-8"))


def draws():
    """A sample from each of NumPy's streams in use, which its versions are free to change."""
    generator = np.random.Generator(np.random.SFC64([0, 1]))
    samples = [
        generator.standard_normal(999),
        generator.random(999),
        *(generator.gamma(shape, 1, 999) for shape in (0.5, 4)),
        *(generator.poisson(mean, 999) for mean in (4, 40)),
        generator.negative_binomial(2.5, 0.3, 999),
        np.random.default_rng(1).standard_normal(999),
    ]
    return [round(float(sample.sum()), 6) for sample in samples]


def run_case(case):
    """Call it in a copy of a release's inputs."""
    printed, said = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(said):
        try:
            main([*shlex.split(case["command"]), "--json"])
        except SystemExit as stop:
            assert not stop.code, f"chainsim {case['command']}: {said.getvalue()}"
    free = _SENTENCES | (set() if "--engine" in case["command"] else {"engine"})
    found = json.loads(printed.getvalue())
    if "writes" in case:
        found["written"] = _written(Path(case["writes"]), case.get("cells", False))
    return _held(found, free)


def _held(value, free):
    if isinstance(value, dict):
        return {key: TEXT if key in free else _held(item, free) for key, item in value.items()}
    if isinstance(value, list):
        return [_held(item, free) for item in value]
    return float(f"{value:.10g}") if isinstance(value, float) else value


def _written(path, cells):
    if path.is_dir():
        return {x.name: _written(x, cells and x.stem in _TABLES_WITH_CELLS) for x in path.iterdir()}
    match path.suffix:
        case ".csv":
            with path.open(encoding="utf-8", newline="") as file:
                header, *rows = csv.reader(file)
            values = {x: [_number(row[n]) for row in rows] for n, x in enumerate(header)}
            return {"columns": _places(header)} | ({"cells": values} if cells else {})
        case ".xlsx":
            sheets = openpyxl.load_workbook(path)
            return {sheet.title: _places(cell.value for cell in sheet[1]) for sheet in sheets}
        case ".graphml":
            graph = networkx.read_graphml(path)
            tables = {
                "graph": [graph.graph],
                "nodes": graph.nodes.values(),
                "edges": graph.edges.values(),
            }
            return {x: {key: {} for row in rows for key in row} for x, rows in tables.items()}
        case ".json":
            return {key: {} for key in json.loads(path.read_bytes())}
    return {}


def _places(header):
    return {name: {"position": place} for place, name in enumerate(header)}


def _number(cell):
    try:
        return float(cell)
    except ValueError:
        return cell or None
