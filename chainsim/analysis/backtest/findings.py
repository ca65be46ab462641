"""What `backtest` returns."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from chainsim.analysis.backtest.tracks import Track
from chainsim.core.errors import InputError
from chainsim.network.input_files import check_output
from chainsim.results.display import Displayed, Tables, records
from chainsim.scenario.scenario import Scenario
from chainsim.system.files import PathLike, check_writable, output_path, same_files


@dataclass(frozen=True)
class Inputs:
    """What a back-test reads, which nothing may write over."""

    scenario: Scenario | None = None
    files: tuple[Path, ...] = ()

    def check_output(self, path: PathLike) -> None:
        if self.scenario is not None:
            check_output(self.scenario, path)
        if same_files([output_path(path)], self.files):
            raise InputError(f"the back-test reads {path}, so write to another name")
        check_writable(path)


@dataclass(frozen=True, repr=False)
class Backtest(Displayed):
    """How each forecast would have fared.

    Attributes:
        tracks: A `Track` for each forecast: sales and then collections, the largest first.
        notes: What was read, and what could not be tried.
    """

    tracks: tuple[Track, ...]
    notes: tuple[str, ...]
    _inputs: Inputs = field(default=Inputs(), repr=False, compare=False)

    def _tables(self) -> Tables:
        def rows(part: str) -> Iterator[dict[str, Any]]:
            for track in self.tracks:
                known = {"subject": track.subject, "name": track.name, "unit": track.unit}
                yield from (known | row for row in records(getattr(track, part)))

        return {part: rows(part) for part in ("scores", "trials")}

    def summary(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {"tracks": [track.summary() for track in self.tracks], "notes": list(self.notes)}
