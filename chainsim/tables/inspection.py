"""How one file is read, on its own."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

from chainsim.core.errors import InputError, suggest
from chainsim.system.files import PathLike
from chainsim.tables.asking import Ask, settle
from chainsim.tables.dates import is_date
from chainsim.tables.invoices import names
from chainsim.tables.invoices.ageing_columns import is_summary
from chainsim.tables.invoices.lateness import read_lateness
from chainsim.tables.invoices.open_items import read_open_invoices
from chainsim.tables.key_text import Keys, by_role
from chainsim.tables.keys import (
    ArcFile,
    InvoiceFile,
    SalesFile,
    StageFile,
    TableFile,
    checked,
    key_names,
)
from chainsim.tables.networks.arcs import holds_arcs, read_arcs
from chainsim.tables.networks.stages import holds_stages, read_stages
from chainsim.tables.opening import open_file
from chainsim.tables.reading import Reading
from chainsim.tables.rivals import Outcome
from chainsim.tables.sales.columns import period_columns
from chainsim.tables.sales.series import read_sales
from chainsim.tables.sums import read_sums
from chainsim.tables.table import Table
from chainsim.tables.vocabulary import DOCUMENT, PARTY, PRODUCT, QUANTITY, Words

_HERE = Path()
_KINDS: dict[str, tuple[type[TableFile], Callable[[Any], Outcome]]] = {
    "sales": (SalesFile, lambda x: read_sales(x, _HERE, 7.0, or_longer=True)),
    "invoices": (InvoiceFile, lambda x: read_open_invoices(x, _HERE, None, or_else=date.today())),
    "settled": (InvoiceFile, lambda x: read_lateness(x, _HERE)),
    "sums": (TableFile, lambda x: read_sums(x, _HERE)),
    "stages": (StageFile, lambda x: read_stages(x, _HERE)),
    "arcs": (ArcFile, lambda x: read_arcs(x, _HERE)),
}
_LEDGERS = {"receivables": "invoices", "payables": "invoices"}
_INVOICE = Words("invoice* bill rechnung* factur* fattura fatura factuur*")


def inspect(
    path: PathLike,
    kind: str | None = None,
    *,
    keys: Mapping[str, Any] | None = None,
    ask: Ask | None = None,
) -> Reading:
    r"""Show how `init` or `import_network` would read a file.

    Args:
        path: A CSV, TSV or xlsx file.
        kind: "sales", "invoices", "settled", "sums", "stages" or "arcs". The default is what it
            looks like.
        keys: How to read it: the keys that stand beside `file` in a scenario.
        ask: For a file that can be read in several ways: a function that takes a question, and
            returns one of its `answers` or None. Without an answer, such a file raises an
            `InputError` with `questions`.

    Returns:
        A reading. Its `report` says it all in words, and `summary()` as plain data. It also has the
        `file`, the role of each of the `columns`, why the others are `unused`, the count of `rows`
        used and of those `skipped` by reason, what was `found`, the `total`, `remarks`, the
        `first_rows` as read, and any `questions`.

    Example:
        >>> import chainsim
        >>> from pathlib import Path
        >>> _ = Path("sales.csv").write_text("date,units\n2025-01-06,5\n2025-01-13,7\n")
        >>> chainsim.inspect("sales.csv").total
        12.0
    """
    keys = dict(keys or {})
    roles = [x for key in keys if (x := key.partition(".")[0]) in {*_KINDS, *_LEDGERS}]
    bare = {k.partition(".")[2] if k.partition(".")[0] in roles else k: x for k, x in keys.items()}
    every = {name for model, _ in _KINDS.values() for name in key_names(model)}
    given = {"file": str(path)} | by_role(bare, {"": every})[""]
    kind = kind or next(iter(roles), None) or _likely_kind(given)
    kind = _LEDGERS.get(kind, kind)
    if kind not in _KINDS:
        raise InputError(f"unknown kind of file {kind!r}; {suggest(kind, _KINDS)}")
    model, read = _KINDS[kind]
    return settle(model, given, "", read, ask).reading


def _likely_kind(keys: Keys) -> str:
    """The first kind that takes these keys, starting with what the columns suggest."""
    looks, shared = "sales", {x: keys[x] for x in TableFile.model_fields if x in keys}
    with suppress(InputError):  # the reader will say what is wrong
        file, source = open_file(Path(keys["file"])), checked(TableFile, shared)
        sheets = [
            Table(grid, source, frozenset(names.KNOWN)) for grid in file.grids(source).values()
        ]
        kinds = (_looks_like(table) for table in sheets if len(table.headings) > 1)
        looks = next(kinds, looks)
    fitting = (x for x in (looks, *_KINDS) if keys.keys() <= _KINDS[x][0].model_fields.keys())
    return next(fitting, looks)


def _looks_like(table: Table) -> str:
    headings = table.headings
    dated = [headings[at] for at in table.columns if table.mostly(at, is_date)]
    if not dated and holds_arcs(table):
        return "arcs"
    has_units = any(x in QUANTITY for x in headings)
    if any(x in names.DUE for x in dated) or (not has_units and is_summary(table)):
        return "invoices"
    if not dated and not has_units and not period_columns(table) and holds_stages(table):
        return "stages"
    is_owed = any(x in names.BALANCE or x in names.TERMS or x in _INVOICE for x in headings)
    has_parties = any(x in PARTY or x in DOCUMENT for x in headings)
    has_goods = has_units or any(x in PRODUCT for x in headings)
    return "invoices" if is_owed and has_parties and not has_goods else "sales"
