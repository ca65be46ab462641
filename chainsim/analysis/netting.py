"""Netting a table of debts."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from chainsim.books.netting import whole_set_offs
from chainsim.core.arithmetic import Array
from chainsim.core.errors import InputError
from chainsim.core.spreadsheet import write_csv
from chainsim.results.display import Displayed, Tables, records
from chainsim.system.files import PathLike, check_writable, output_path, replacing, same_files
from chainsim.system.garbage import collector_paused
from chainsim.tables.asking import Ask, settle
from chainsim.tables.debts import DebtFile, read_debts
from chainsim.tables.key_text import by_role
from chainsim.tables.keys import key_names

_DECIMALS = range(7)
_EXACT = 2.0**53  # a float holds every whole number below this


class SetOff(NamedTuple):
    """All that one firm owes another.

    Attributes:
        debtor, creditor: Their names.
        amount: What is owed before netting.
        cleared: The part of it that is set off.
        remaining: The part that is left to pay.
    """

    debtor: str
    creditor: str
    amount: float
    cleared: float
    remaining: float


@dataclass(frozen=True, repr=False)
class Netted(Displayed):
    """What `net` returns.

    Attributes:
        total, cleared, remaining: The debts before netting, the part set off, and the rest.
        bilateral: What pairs that owe each other could have cleared alone.
        firms, firms_clearing: How many firms there are, and how many set something off.
        debts: A `SetOff` for each debtor and creditor, by their names.
        notes: How the file was read.
    """

    total: float
    cleared: float
    remaining: float
    bilateral: float
    firms: int
    firms_clearing: int
    debts: list[SetOff]
    notes: tuple[str, ...]

    def _tables(self) -> Tables:
        return {"debts": records(self.debts)}

    def summary(self) -> dict[str, Any]:
        """What `net --json` prints: all but the `debts`."""
        return {x: y for x, y in vars(self).items() if x != "debts"} | {"notes": list(self.notes)}

    def __repr__(self) -> str:
        return f"<Netted total: {self.total}, cleared: {self.cleared}, firms: {self.firms}>"


def net(
    path: PathLike,
    out: PathLike | None = None,
    *,
    keys: Mapping[str, Any] | None = None,
    ask: Ask | None = None,
) -> Netted:
    r"""Cancel the most debt that can be cancelled without changing any firm's net position.

    Args:
        path: A CSV, TSV or xlsx file with the columns `debtor`, `creditor` and `amount`.
        out: A CSV file to write who sets off what to.
        keys: How to read the file, such as {"decimal": ","} or {"debtor_column": "From"}.
        ask: As for `inspect`.

    Returns:
        A `Netted`, with the totals and each debt's part.

    Example:
        >>> import chainsim
        >>> from pathlib import Path
        >>> _ = Path("debts.csv").write_text("debtor,creditor,amount\na,b,5\nb,c,4\nc,a,7\n")
        >>> chainsim.net("debts.csv").cleared
        12.0
    """
    if out is not None:
        _check_output(Path(path), output_path(out))
    given = {"file": str(path)} | by_role(keys or {}, {"": key_names(DebtFile)})[""]
    table = settle(DebtFile, given, "", lambda source: read_debts(source, Path()), ask)
    with collector_paused(keeps_much=True):
        found = _netted(table.owed, table.report)
    if out is not None:
        with replacing(out) as draft:
            write_csv(draft, SetOff._fields, found.debts)
    return found


def _check_output(source: Path, out: Path) -> None:
    if same_files([out], [source]):
        raise InputError(f"{out} holds the debts, so write to another name")
    check_writable(out)
    if out.suffix.lower() != ".csv":
        raise InputError(f"{out}: the set-offs are a CSV file, so the name should end in .csv")


def _netted(owed: dict[tuple[str, str], float], report: str) -> Netted:
    pairs = sorted(owed)  # so that the order of the file cannot change the split
    row = {name: n for n, name in enumerate(sorted({name for pair in pairs for name in pair}))}
    debtors, creditors = np.array([(row[x], row[y]) for x, y in pairs], dtype=np.intp).T
    amounts, scale, notes = _in_whole_units(np.array([owed[pair] for pair in pairs]).clip(0))
    cleared = whole_set_offs(debtors, creditors, amounts)
    whole = dict(zip(pairs, amounts.tolist(), strict=True))
    columns = np.array([amounts, cleared, amounts - cleared]) + 0.0
    total, in_all, remaining = (columns.sum(axis=1) / scale).tolist()
    return Netted(
        total=total,
        cleared=in_all,
        remaining=remaining,
        bilateral=sum(min(z, whole.get((y, x), 0.0)) for (x, y), z in whole.items()) / scale,
        firms=len(row),
        firms_clearing=len(np.unique(debtors[cleared > 0])),
        debts=[SetOff(*x, *y) for x, y in zip(pairs, (columns.T / scale).tolist(), strict=True)],
        notes=(report, *notes),
    )


def _in_whole_units(amounts: Array) -> tuple[Array, int, list[str]]:
    """In the smallest unit that the file uses, such as cents. Also gives how many make 1."""
    usable = [x for x in _DECIMALS if amounts.sum() * 10**x < _EXACT]
    if not usable:
        raise InputError("the debts are too large to net exactly; give them in thousands")
    for decimals in usable:
        whole = np.round(amounts * 10**decimals)
        if np.allclose(whole, amounts * 10**decimals, rtol=1e-15, atol=1e-6):
            return whole, 10**decimals, []
    return whole, 10**decimals, [f"The amounts were rounded to {decimals} decimals."]
