"""The scenario: everything that a user says about one supply chain."""

from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import BeforeValidator, Field, PrivateAttr, StrictBool, ValidationError

from chainsim.core import limits
from chainsim.core.errors import InputError
from chainsim.core.section import Section, describe
from chainsim.scenario import changes, graphs, storage
from chainsim.scenario.checks import check_references
from chainsim.scenario.fields import READING_STORED_RUN, Day, Duration, Moment, Name
from chainsim.scenario.nesting import check_nesting
from chainsim.scenario.parts import Customer, Debt, Firm, Link, Netting, Scheduled, Shock, Supplier
from chainsim.system.files import PathLike, output_path, same_files
from chainsim.system.garbage import collector_paused

if TYPE_CHECKING:
    import networkx

FORMAT = 1
_MOST_IN_FILE = 50_000  # parties and links


class Scenario(Section):
    """A supply chain on trade credit: its parties, their links and what befalls them.

    Args:
        **keys: Those of a scenario file, which are then its attributes. `suppliers`, `firms` and
            `customers` hold tables by name, and `links`, `debts` and `shocks` lists of tables. The
            others are `periods`, `period`, `start`, `seed`, `warm_up`, `costs_in_cash` and
            `format`.

    Example:
        >>> import chainsim
        >>> scenario = chainsim.Scenario(
        ...     periods=8,
        ...     firms={"acme": {"inventory": 100}},
        ...     customers={"shop": {"demand": {"kind": "poisson", "mean": 10}}},
        ...     links=[{"seller": "acme", "buyer": "shop", "price": 1.2, "terms": 2}],
        ... )
        >>> scenario.replace({"firms.acme.cash": 5}).to_dict()["firms"]
        {'acme': {'cash': 5.0, 'inventory': 100.0}}
    """

    format: Annotated[int, Field(ge=1, le=FORMAT, strict=True)] = FORMAT
    """The version of the file format."""
    periods: Moment | None = None
    """How many periods to simulate, or the last date. The default is all of a replayed demand."""
    period: Duration | None = None
    """The length of a period, such as "2 weeks". Needed where a value carries a unit."""
    start: Day | None = None
    """The first day of period 1."""
    seed: Annotated[int, Field(ge=0, lt=2**63, strict=True), BeforeValidator(storage.as_plain)] = 0
    """Fixes the random draws. Another seed gives other futures."""
    warm_up: Duration = 0
    """The first periods, which the summary's measures leave out."""
    costs_in_cash: StrictBool = True
    """If false, inventory and cash costs accrue and are never paid (the paper's Assumption 1)."""
    receipts_first: StrictBool = False
    """If true, customers order and pay before each period's payment run, and not after it."""
    grace: Duration = 0
    """How long a bill may stay unpaid after its due date before that counts as a default."""
    max_terms: Duration | None = None
    """A legal cap: no invoice that the run raises falls due later than this."""
    netting: Netting | None = None
    """Sets off bills that are due around rings of firms, before the payment run."""
    suppliers: dict[Name, Supplier] = Field(default_factory=dict)
    firms: dict[Name, Firm] = Field(default_factory=dict)
    customers: dict[Name, Customer] = Field(default_factory=dict)
    links: tuple[Link, ...] = ()
    debts: tuple[Debt, ...] = ()
    shocks: tuple[Shock, ...] = ()
    scheduled: tuple[Scheduled, ...] = ()
    variants: dict[Name, dict[str, Any]] = Field(default_factory=dict)
    """Named changes to the scenario, by the paths of `Scenario.replace`."""

    _source: Path | None = PrivateAttr(None)
    _folder: Path = PrivateAttr(default_factory=Path.cwd)
    _data: dict[Path, bytes] = PrivateAttr(default_factory=dict)  # each file, as first read
    _resolved: Any = PrivateAttr(None)  # kept here by `network_of`
    _tables: tuple[Path, ...] = PrivateAttr(())  # that its parties and links came from
    _is_stored_run: bool = PrivateAttr(False)

    def __init__(self, /, **keys: Any) -> None:
        _refuse_early(keys)
        try:
            with collector_paused():
                super().__init__(**keys)
        except ValidationError as error:
            raise InputError(describe(error)) from None
        check_references(self)

    @classmethod
    def from_graph(cls, graph: "networkx.DiGraph[Any]", **keys: Any) -> Self:
        """Make a scenario from a networkx graph.

        Args:
            graph: Nodes are parties and edges are links, with the keys of the file as attributes. A
                node's `role` is "firm" (the default), "supplier" or "customer".
            **keys: `firm`, `supplier`, `customer` and `link` each hold default keys for every one
                of those, over which its own attributes win. The others are the scenario's, such as
                `periods`, and add to those in `graph.graph`.
        """
        return cls(**graphs.from_graph(graph, keys))

    @property
    def graph(self) -> "networkx.DiGraph[Any]":
        """A new graph of the scenario, which `from_graph` turns back into it."""
        return graphs.to_graph(storage.with_files(self.to_dict(), lambda x: str(self._folder / x)))

    def to_dict(self) -> dict[str, Any]:
        """The keys that were given, as a scenario file would hold them."""
        keys = self.model_dump(exclude_unset=True, exclude_none=True, warnings=False)
        for name, firm in self.firms.items():
            if firm.policy is not None:
                is_table = isinstance(firm.policy, dict)
                keys["firms"][name]["policy"] = dict(firm.policy) if is_table else firm.policy
        listed: dict[str, Any] = storage.as_plain({"format": self.format, **keys})
        return listed

    def replace(self, values: Mapping[str, Any]) -> "Scenario":
        """A copy with other values.

        It keeps the data that this scenario has read, except from a file that `values` names again.

        Args:
            values: Such as {"firms.acme.cash": 5, "links.mill:acme.terms": 2}. `*` stands for every
                name, and a value of None removes the key.
        """
        keys = self.to_dict()
        with naming_file(self):
            for key, value in values.items():
                changes.assign(keys, key, value)
        changed = located(keys, self._source, self._folder, self._is_stored_run)
        renewed = {self._folder / text for text in changes.texts_in(values)}
        changed._data = {file: data for file, data in self._data.items() if file not in renewed}
        changed._tables = self._tables
        return changed

    def save(self, path: PathLike, *, tables: bool | None = None) -> None:
        """Write a scenario file, which `load` reads.

        Args:
            path: The TOML file. Paths to data files are adjusted to its folder.
            tables: Put the parties and links in CSV files beside it. By default that is done if
                they came from such files, or if there are more than 50,000.
        """
        if same_files([output_path(path)], [self._folder / x for x in storage.named_files(self)]):
            raise InputError(f"the scenario reads {path}, so save it under another name")
        storage.write(
            self.to_dict(),
            Path(path),
            self._folder,
            keeps_tables(self) if tables is None else tables,
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scenario) and all(
            getattr(self, key) == getattr(other, key) for key in Scenario.model_fields
        )

    def __repr__(self) -> str:
        tables = ("firms", "suppliers", "customers", "links", "debts", "shocks")
        counts = (f"{table}: {len(getattr(self, table))}" for table in tables)
        return f"<Scenario periods: {self.periods}, {', '.join(counts)}>"


def keeps_tables(scenario: Scenario) -> bool:
    """Whether a scenario is saved with its parties and links in tables beside its file."""
    parts = scenario.firms, scenario.suppliers, scenario.customers, scenario.links
    return bool(scenario._tables) or sum(len(part) for part in parts) > _MOST_IN_FILE


def folder_of(scenario: Scenario) -> Path:
    """What the paths in a scenario are relative to."""
    return scenario._folder


def naming_file(scenario: Scenario) -> AbstractContextManager[None]:
    """A context that puts the scenario's file in front of any InputError."""
    return _prefixed(scenario._source)


def located(
    keys: dict[str, Any], source: Path | None, folder: Path, is_stored_run: bool
) -> Scenario:
    """A scenario that knows its file, and the folder of its data."""
    token = READING_STORED_RUN.set(is_stored_run)
    try:
        with _prefixed(source):
            scenario = Scenario(**keys)
    finally:
        READING_STORED_RUN.reset(token)
    scenario._source, scenario._folder, scenario._is_stored_run = source, folder, is_stored_run
    return scenario


@contextmanager
def _prefixed(source: Path | None) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if source is None or str(error).startswith(f"{source}: "):
            raise
        lines = (f"{source}: {line}" for line in str(error).splitlines())
        raise type(error)("\n".join(lines)) from error.__cause__


def _refuse_early(keys: dict[str, Any]) -> None:
    """Faults that make the rest not worth reading."""
    version = keys.get("format")
    if isinstance(version, int) and version > FORMAT:
        raise InputError(
            f"format: this is format {version}, and this chainsim reads up to {FORMAT}; "
            "upgrade chainsim"
        )
    for table in ("links", "debts", "shocks", "scheduled"):
        rows = keys.get(table)
        if isinstance(rows, list | tuple) and len(rows) > limits.LINKS:
            raise InputError(f"{table}: {len(rows):,} is past the limit of {limits.LINKS:,}")
    for key, value in keys.items():
        check_nesting(key, value)
