"""A comparison of variants, for reading."""

from chainsim.analysis.variants import VariantComparison, most_moved
from chainsim.cli.output import print_table
from chainsim.core.numerals import counted
from chainsim.results.labels import is_share, label, mean_text, with_interval
from chainsim.scenario.units import Calendar

_ALWAYS = ("lowest_net_cash", "default_probability", "final_net_cash", "final_working_capital")
_IF_ANY = ("peak_credit_line", "peak_overdue", "bankruptcy_probability", "bad_debt", "fill_rate")
_MOST_FIRMS = 5


def print_variants(found: VariantComparison, firm: str | None) -> None:
    print(f"{counted(found.replications, 'replication')}, seed {found.seed}")
    firms = [firm] if firm else most_moved(found)
    for name in firms[:_MOST_FIRMS]:
        base, *others = (x for x in found.variants if name in x.differences)
        rows = [
            [
                label(measure, Calendar()),
                mean_text(measure, base.firms[name][measure]),
                *(
                    cell
                    for x in others
                    for cell in (
                        mean_text(measure, x.firms[name][measure]),
                        with_interval(x.differences[name][measure], is_share(measure)),
                    )
                ),
            ]
            for measure in (*_ALWAYS, *_IF_ANY)
            if measure in _ALWAYS or any(x.firms[name][measure].mean > 0 for x in (base, *others))
        ]
        print_table([name, base.variant, *(x for y in others for x in (y.variant, "Change"))], rows)
    if found.replications > 1:
        print("In brackets: 95% intervals of each change from the base, on the same draws.")
    if len(firms) > _MOST_FIRMS:
        print(f"These are the most affected of {len(firms):,} firms; --firm NAME shows another.")
