"""Checking the invoices that were read against the file's own total."""

from chainsim.tables.cells import figure
from chainsim.tables.table import Table
from chainsim.tables.totals import RunningSum, group_of, is_plain_total


class StatedTotal(RunningSum):
    """Follows the rows and their totals, and judges the last total once all are in."""

    def __init__(self, table: Table) -> None:
        super().__init__()
        self._table = table
        self._fault: tuple[int, float] | None = None
        self._agreed = False
        self.groups: set[str] = set()
        """The folded headings and parties met so far."""

    def names_a_total(self, label: str) -> bool:
        """`Total Tools` is a subtotal only below a party or heading called Tools."""
        return bool(label) and (is_plain_total(label) or group_of(label) in self.groups)

    def add(self, amount: float) -> None:
        super().add(amount)
        self._agreed = False

    def meet(self, line: int, label: str, stated: float | None) -> None:
        """Skip a total row, which need not state an amount."""
        self._table.skipped["total"] += 1
        if stated is not None and not self._agreed:
            self._agreed = self.is_overall(stated)
            is_grand = is_plain_total(label) and " for " not in label and "sub" not in label
            self._fault = (line, stated) if is_grand and not self.is_sum(stated) else None
        self.close_group()

    def check(self, net: float | None = None) -> None:
        """`net` is another sum of the same rows that the file may mean."""
        sums = (self.overall, self.overall if net is None else net)
        if self._fault and not any(self._agrees(self._fault[1], each) for each in sums):
            line, stated = self._fault
            raise self._table.error(
                f"the file's total is {figure(stated)}, but its rows sum to "
                f"{figure(self.overall)}; export it again, or mend or remove the total",
                line,
            )
        if self._agreed or self._fault:
            self._table.remark("the rows agree with the file's own total")
