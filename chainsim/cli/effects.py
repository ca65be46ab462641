"""What other terms do to each party, for reading."""

from typing import TYPE_CHECKING

from chainsim.cli.output import print_cut, print_table, shortlist

if TYPE_CHECKING:
    from chainsim.analysis.negotiation.findings import Effect


def print_effects(by_party: "dict[str, Effect]") -> None:
    from chainsim.core.numerals import number, percent
    from chainsim.results.labels import with_interval

    effects = sorted(by_party.items(), key=lambda pair: -abs(pair[1].gain.mean))
    rows = [
        (
            party,
            with_interval(x.gain),
            *(
                percent(y.mean if y else None)
                for y in (x.default_probability_before, x.default_probability)
            ),
            *(number(y.mean if y else None) for y in (x.lowest_net_cash_before, x.lowest_net_cash)),
        )
        for party, x in shortlist(effects)
    ]
    print_table(
        ("Party", "Gain", "Chance of default now", "With it", "Lowest cash now", "With it"), rows
    )
    print_cut(len(effects), "the most affected")
