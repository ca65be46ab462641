"""What a simulation returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from chainsim.results import folder, notebook
from chainsim.results.run_data import RunData, table_of
from chainsim.system.files import PathLike

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, eq=False, repr=False)
class Result(RunData):
    """Estimates over all replications, and the first replication in full."""

    def to_pandas(self, name: str = "replications") -> "pandas.DataFrame":
        """A table as a DataFrame. Needs the `pandas` extra."""
        return notebook.to_frame(*table_of(self, name))

    def save(self, path: PathLike, *, books: bool = True) -> None:
        """Write a run folder. Without `books`, the journal, events and ageing are left out."""
        folder.save(self, path, books)

    def __repr__(self) -> str:
        return f"<Result firms: {len(self.scenario.firms)}, replications: {self.replications}>"

    def _repr_html_(self) -> str:
        return notebook.to_html(self)
