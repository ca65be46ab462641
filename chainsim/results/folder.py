"""Run folders."""

import csv
import json
from typing import TYPE_CHECKING

from chainsim.files import PathLike, replacing_files

if TYPE_CHECKING:
    from chainsim.results.result import Result

FORMAT = 1
_BOOKS = ("journal", "events", "ageing")


def save(result: "Result", path: PathLike, books: bool) -> None:
    from chainsim.results.result import table_of

    with replacing_files(path, stale=tuple(f"{name}.csv" for name in _BOOKS)) as draft:
        for name in (*(_BOOKS if books else ()), "periods", "replications"):
            columns, rows = table_of(result, name)
            with (draft / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
                writer = csv.writer(file)
                writer.writerow(columns)
                writer.writerows(rows)
        summary = json.dumps(result.summary(), indent=2, allow_nan=False)
        (draft / "summary.json").write_text(summary + "\n", encoding="utf-8")
