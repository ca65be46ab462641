"""A sweep's finished points on disk, each under a key made of all that it depends on."""

import hashlib
import json
from pathlib import Path
from typing import Any, NamedTuple

from chainsim.analysis.fingerprints import UnknowableError, fingerprint, software
from chainsim.core.errors import InputError
from chainsim.engines.model import Model
from chainsim.network.input_files import check_output, data_as_read, inputs_among
from chainsim.results.estimates import Estimate, Unsettled
from chainsim.scenario.scenario import Scenario
from chainsim.scenario.storage import as_plain, with_files
from chainsim.system.files import PathLike, check_writable, output_path, replacing


class Finished(NamedTuple):
    replications: int
    firms: dict[str, dict[str, Estimate]]
    network: dict[str, Estimate]
    groups: dict[str, dict[str, Estimate]]
    notes: list[str]  # such as that the precision was not reached


class Checkpoints:
    """With no `out`, nothing is kept."""

    def __init__(self, scenario: Scenario, out: PathLike | None, settings: list[Any]) -> None:
        self.table: Path | None = None
        self.notes: dict[str, None] = {}
        self._settings = as_plain(settings)
        if out is None:
            return
        target = output_path(out)
        is_file = target.suffix.lower() == ".csv"
        if not is_file and target.is_file():
            raise InputError(f"{out} is a file; give a folder, or a name that ends in .csv")
        self.table = target if is_file else target / "sweep.csv"
        self._folder = self.table.with_suffix(".points")
        check_output(scenario, self.table)
        check_writable(self._folder, is_folder=True)

    def key(self, point: Scenario, model: Model) -> str | None:
        """None where the point is not to be kept, or nothing can prove that it would come again."""
        if self.table is None:
            return None
        if inputs_among(point, [self.table]):
            check_output(point, self.table)
        data = data_as_read(point)
        keys = with_files(point.to_dict(), lambda x: hashlib.sha256(data[x]).hexdigest())
        for plan in model.plans.values():
            try:
                keys["firms"][plan.firm]["policy"] = fingerprint(plan.policy)
            except UnknowableError as error:
                note = (
                    f"Points with the policy {plan.policy_name!r} are not kept for resuming: "
                    f"it uses {error}, so it may order otherwise next time."
                )
                self.notes[note] = None
                return None
        text = json.dumps([software(), self._settings, keys], sort_keys=True, default=repr)
        return hashlib.sha256(text.encode()).hexdigest()[:24]

    def read(self, key: str | None) -> Finished | None:
        """A finished point. One that is missing or damaged is simply run again."""
        if key is None:
            return None
        try:
            seal, point = json.loads((self._folder / f"{key}.json").read_bytes())
        except (OSError, ValueError, TypeError):
            return None
        if seal != _seal(key, point):
            return None
        count, notes, *tables = point
        firms, whole, groups = (_restored(*table) for table in tables)
        return Finished(count, firms, whole[""], groups, notes)

    def write(self, key: str, point: Finished) -> None:
        tables = point.firms, {"": point.network}, point.groups
        kept = [point.replications, point.notes, *([x, _unsettled_in(x)] for x in tables)]
        with replacing(self._folder / f"{key}.json", at_once=True) as draft:
            draft.write_text(json.dumps([_seal(key, kept), kept]), encoding="utf-8")


def _unsettled_in(table: dict[str, dict[str, Estimate]]) -> list[tuple[str, str]]:
    return [(x, k) for x, y in table.items() for k, v in y.items() if isinstance(v, Unsettled)]


def _restored(table: dict[str, Any], unsettled: list[Any]) -> dict[str, dict[str, Estimate]]:
    estimates = {x: {k: Estimate(*v) for k, v in y.items()} for x, y in table.items()}
    for party, measure in unsettled:
        estimates[party][measure] = Unsettled(*estimates[party][measure])
    return estimates


def _seal(key: str, point: object) -> str:
    return hashlib.sha256(json.dumps([key, point]).encode()).hexdigest()
