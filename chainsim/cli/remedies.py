"""A comparison of remedies, for reading."""

from chainsim.analysis.remedies import Burden, Remedy, has_groups, payers
from chainsim.cli.output import print_table
from chainsim.core.numerals import number
from chainsim.results.estimates import Estimate
from chainsim.results.labels import with_interval

_MOST_PAYERS = 8
_DEFAULTS = {
    "defaults": "Firms that default",
    "prevented": "Prevented",
    "caused": "Newly caused",
    "defaults_without_shocks": "Default without shocks",
    "bankruptcies": "Firms that fail",
    "bankruptcies_prevented": "Failures prevented",
}
_COSTS = {
    "cost": "Cost",
    "cost_without_shocks": "Without shocks",
    "cost_per_default": "For each default prevented",
    "borrowed": "More borrowed",
    "funds": "Money put in",
}
_BURDENS = {
    "cost": "Cost",
    "cost_without_shocks": "Without shocks",
    "credit": "More credit given",
    "prevented": "Defaults prevented",
}


def print_remedies(remedies: list[Remedy]) -> None:
    print("\nRemedies, on the same shocks and draws, with 95% intervals:")
    _print("Remedy", [(x.variant, x) for x in remedies], _DEFAULTS)
    print("\nWhat each costs all parties together, in working capital. Below 0 is a gain.")
    _print("Remedy", [(x.variant, x) for x in remedies[1:]], _COSTS)
    for remedy in remedies[1:]:
        if not payers(remedy.parties, 1):
            print(f"\nUnder {remedy.variant!r}, nothing changes.")
            continue
        print(f"\nWho pays for {remedy.variant!r}:")
        groups = [("Group", remedy.groups)] if has_groups(remedy) else []
        for title, burdens in (*groups, ("Party", remedy.parties)):
            _print(title, [(x, burdens[x]) for x in payers(burdens, _MOST_PAYERS)], _BURDENS)
            if (count := len(payers(burdens, len(burdens)))) > _MOST_PAYERS:
                print(f"These are the most affected of {count:,}; --json has them all.")


def _print(title: str, rows: list[tuple[str, Remedy | Burden]], columns: dict[str, str]) -> None:
    """After the first two, a column with nothing in it is left out."""
    cells = {key: [_cell(getattr(row, key)) for _, row in rows] for key in columns}
    kept = [x for n, x in enumerate(columns) if n < 2 or set(cells[x]) - {"0", "-"}]
    lines = zip((name for name, _ in rows), *map(cells.__getitem__, kept), strict=True)
    print_table([title, *map(columns.__getitem__, kept)], list(lines))


def _cell(value: Estimate | float | None) -> str:
    return with_interval(value) if isinstance(value, Estimate) else number(value)
