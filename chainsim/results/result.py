"""What a simulation returns."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from chainsim.results import display, folder, notebook
from chainsim.results.run_data import RunData, table_of
from chainsim.system.files import PathLike

if TYPE_CHECKING:
    import pandas


@dataclass(frozen=True, eq=False, repr=False)
class Result(RunData):
    """What `simulate` returns: estimates over all replications, and the first one in full.

    Attributes:
        scenario, engine, replications, seed: What was run.
        version: Of the chainsim that ran it.

    Example:
        >>> import chainsim
        >>> result = chainsim.simulate(chainsim.line(2, periods=8), 10)
        >>> mean, low, high = result.firms["f1"]["total_cost"]
        >>> len(result.values("f1", "total_cost")), len(result.table("periods"))
        (10, 16)
    """

    def to_pandas(self, name: str = "replications") -> "pandas.DataFrame":
        """A table as a DataFrame. Needs the `pandas` extra.

        Args:
            name: As for `table`.
        """
        return display.to_frame(*table_of(self, name))

    def save(self, path: PathLike, *, books: bool = True) -> None:
        """Write a run folder, which `load_run` opens.

        Args:
            path: The folder.
            books: If false, the journal, events and ageing are left out.
        """
        folder.save(self, path, books)

    def __repr__(self) -> str:
        return f"<Result firms: {len(self.scenario.firms)}, replications: {self.replications}>"

    def _repr_html_(self) -> str:
        return notebook.to_html(self)
