"""The first page for a network: how many firms miss a payment, and which."""

import math

from chainsim.core.numerals import counted
from chainsim.reports.content import BarChart, Block, KeyFigure, KeyFigures, Paragraph, Series
from chainsim.reports.figures import Rounding, bracketed, count, share, whole_share
from chainsim.reports.network.risk import NetworkRisk
from chainsim.reports.wording import in_words, sentences, what_counts
from chainsim.results.overview import estimates_of_firms

_MOST_BARS = 6
_SWINGS = 2  # a bullwhip worth telling of


def key_figures(risk: NetworkRisk) -> KeyFigures:
    whole, average = risk.result.network, ", on average" * risk.is_sampled
    among = f"of {len(risk.worst):,}{average}"
    calm = f"; {count(risk.defaults_without_shocks)} without the shocks" if risk.has_shocks else ""
    figures = [KeyFigure("Firms that miss a payment", count(whole["defaults"].mean), among + calm)]
    if risk.time.network.has_failures:
        figures.append(
            KeyFigure("Firms that go bankrupt", count(whole["bankruptcies"].mean), among)
        )
    if risk.has_shocks:
        loss = Rounding.to_suit([risk.loss]).coarser(risk.loss)
        remark = f"in cash, stock and invoices, net of bills; all firms{average}"
        figures.append(KeyFigure("Loss from the shocks", loss, remark))
    if not math.isnan(filled := whole["fill_rate"].mean):
        figures.append(KeyFigure("Orders shipped at once", share(filled), "by value, all firms"))
    return KeyFigures(figures)


def who(risk: NetworkRisk) -> Paragraph:
    time, defaults, total = risk.time, risk.result.network["defaults"], len(risk.worst)
    if not risk.at_risk:
        ever = f" in any of the {risk.futures:,} futures" * risk.is_sampled
        parts = [f"No firm misses a payment by {time.end}{ever}."]
    elif defaults.mean != len(risk.at_risk):
        shown = estimates_of_firms(risk.result, risk.at_risk[:3])
        chances = [f"{x} ({share(y['default_probability'].mean)})" for x, y in shown.items()]
        parts = [
            f"On average, {count(defaults.mean)} of the {total:,} firms will have missed a payment "
            f"by {time.end}{bracketed(defaults, count)}.",
            f"The likeliest {'is' if len(chances) == 1 else 'are'} {in_words(chances)}.",
        ]
    else:
        verb = "misses" if len(risk.at_risk) == 1 else "miss"
        parts = [
            f"Of the {total:,} firms, {len(risk.at_risk):,} {verb} a payment by {time.end}"
            f"{' in every future' * risk.is_sampled}: "
            f"{in_words(risk.at_risk, 5)}."
        ]
    parts.append(what_counts(time.network))
    if risk.at_risk and not time.network.has_failures:
        parts.append("Bankruptcy is not simulated: a firm carries on, and pays when it can.")
    return Paragraph(sentences(*parts), "Who.")


def swings(risk: NetworkRisk) -> list[Block]:
    """With no shock to blame, the story may be in the orders."""
    ratios = dict(
        zip(risk.time.network.firms, risk.result._by_measure["bullwhip"].mean, strict=True)
    )
    large = {x: y for x, y in ratios.items() if y >= _SWINGS}
    if risk.has_shocks or not large:
        return []
    name = max(large, key=large.__getitem__)
    text = (
        f"At {counted(len(large), 'firm')}, orders vary at least twice as much as the demand that "
        f"they answer (the bullwhip effect). The most is at {name}: {large[name]:,.1f} times, "
        "by variance."
    )
    return [Paragraph(text, "Orders.")]


def chart(risk: NetworkRisk) -> BarChart:
    return _chances(risk) if risk.at_risk and risk.is_sampled else _lowest_cash(risk)


def _chances(risk: NetworkRisk) -> BarChart:
    assert risk.study
    names = risk.worst[:_MOST_BARS]
    found = [risk.study.firms[name] for name in names]
    own = "With the shocks" if risk.has_shocks else "Chance"
    bars = [Series(own, [whole_share(x.default_probability.mean) for x in found])]
    if risk.has_shocks:
        bars.append(Series("Without them", [whole_share(x.without_shocks.mean) for x in found]))
    return _bars("Chance of missing a payment", names, bars, len(risk.worst), "likeliest firms")


def _lowest_cash(risk: NetworkRisk) -> BarChart:
    firms = risk.time.network.firms
    lows = dict(zip(firms, risk.result._by_measure["lowest_net_cash"].mean.tolist(), strict=True))
    names = sorted(lows, key=lows.__getitem__)[:_MOST_BARS]
    money = Rounding.to_suit([0, *(lows[name] for name in names)])
    bars = [Series("Lowest net cash", [money(lows[name]) for name in names])]
    title = "Lowest net cash (cash, less credit drawn and what is overdue)"
    title += ", on average" * risk.is_sampled
    return _bars(title, names, bars, len(lows), "firms with the least")


def _bars(title: str, names: list[str], bars: list[Series], total: int, which: str) -> BarChart:
    if total > len(names):
        title += f": the {len(names)} {which}, of {total:,}"
    told = (
        f"{x.name}: {', '.join(f'{y} {z}' for y, z in zip(names, x.values, strict=True))}."
        for x in bars
    )
    return BarChart(title, sentences(*told), names, bars)
