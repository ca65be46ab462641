"""The first page for one firm: a missed payment, the lowest cash and the headroom."""

from chainsim.reports.content import KeyFigure, KeyFigures, Paragraph
from chainsim.reports.figures import Rounding, bracketed, ends, share, whole_share
from chainsim.reports.firm.cash import FirmCash
from chainsim.reports.wording import sentences, what_counts

_MOSTLY = 0.5


def key_figures(cash: FirmCash, money: Rounding) -> KeyFigures:
    time, chance = cash.time, cash.measures["default_probability"]
    if cash.is_sampled:
        remark = f"by {time.end}; 95% interval {ends(chance, share)}"
        missing = KeyFigure("Chance of missing a payment", share(chance.mean), remark)
        when = f"on average; most often in {time.span_name(cash.lowest_span)}"
    else:
        remark = f"first {time.during(cash.first_miss)}" if cash.first_miss else f"by {time.end}"
        missing = KeyFigure("Misses a payment", "Yes" if cash.misses else "No", remark)
        when = time.during(cash.lowest_period)
    figures = [missing, KeyFigure("Lowest net cash", money.alone(cash.lowest), when)]
    if (failure := cash.measures["bankruptcy_probability"].mean) and cash.is_sampled:
        figures.append(KeyFigure("Chance of bankruptcy", share(failure), f"by {time.end}"))
    elif failure:
        figures.append(KeyFigure("Goes bankrupt", "Yes", f"by {time.end}"))
    if failure < 1:
        bad = f"on average; {money.alone(cash.headroom(cash.bad_lowest))} or less in 1 future in 20"
        remark = bad if cash.is_sampled else "cash and unused credit"
        remark = remark if cash.setup.line_limit else f"no credit line; {remark}"
        figures.append(KeyFigure("Least headroom", money.alone(cash.headroom(cash.lowest)), remark))
    return KeyFigures(figures)


def missed_payment(cash: FirmCash, money: Rounding) -> Paragraph:
    time, name, chance = cash.time, cash.setup.name, cash.measures["default_probability"]
    first = time.during(cash.first_miss) if cash.first_miss else ""
    if not cash.is_sampled:
        text = f"misses a payment, first {first}" if first else f"misses no payment by {time.end}"
        parts = [f"{name} {text}."]
    else:
        some = {0: "none", cash.futures: "all"}.get(cash.misses, f"{cash.misses:,}")
        bound = f"The chance could still be up to {share(chance.high or 0)}."
        parts = [
            f"{name} misses a payment in {some} of the {cash.futures:,} futures.",
            f"The first miss is typically {first}." if first else bound,
        ]
    if cash.misses:
        # Futures without a miss can have bills overdue within the grace, so they stay in the mean.
        is_all_missed = not time.network.grace or cash.misses == cash.futures
        peak = cash.measures["peak_overdue"].mean * cash.futures / cash.misses
        average = " in such a future averages" if cash.is_sampled else " is"
        parts.append(f"The most overdue at once{average} {money.alone(peak)}." * is_all_missed)
    parts.append(what_counts(time.network))
    if cash.setup.shocks.payment_stops:
        parts.append("The scenario has it stop paying for a time, whatever its cash.")
    return Paragraph(sentences(*parts, _bankruptcy(cash)), "Payments.")


def _bankruptcy(cash: FirmCash) -> str:
    if not (chance := cash.measures["bankruptcy_probability"].mean):
        return ""
    often = f" in {share(chance)} of futures" if cash.is_sampled else ""
    return f"It goes bankrupt{often}. All its debts then fall due, and count against its cash."


def lowest_cash(cash: FirmCash, money: Rounding) -> Paragraph:
    time, lowest = cash.time, money.alone(cash.lowest)
    meaning = "Net cash is cash, less what is drawn on any credit line and what is overdue."
    if not cash.is_sampled:
        text = f"It is lowest {time.during(cash.lowest_period)}, at {lowest}."
        return Paragraph(sentences(meaning, text), "Lowest cash.")
    span = cash.lowest_span
    often, week = cash.share_of_lows(span), time.span_name(span)
    day = f", most often {time.during(cash.lowest_period)}" if len(span) > 1 else ""
    when = (
        f"In {whole_share(often)} of futures the low comes in {week}{day}."
        if often >= _MOSTLY
        else f"Its timing varies: the likeliest is {week}, in {whole_share(often)} of futures."
    )
    return Paragraph(
        sentences(
            meaning,
            f"Its lowest point averages {lowest}"
            f"{bracketed(cash.measures['lowest_net_cash'], money)}. In a bad future, 1 in 20, "
            f"it is {money.alone(cash.bad_lowest)} or lower.",
            when if cash.traced > 1 else "",
        ),
        "Lowest cash.",
    )


def headroom(cash: FirmCash, money: Rounding) -> Paragraph:
    setup, time = cash.setup, cash.time
    usual, bad = cash.headroom(cash.lowest), cash.headroom(cash.bad_lowest)
    if cash.measures["bankruptcy_probability"].mean == 1:
        return Paragraph("A bankrupt firm has no cash or credit left to use.", "Headroom.")
    if not setup.line_limit:
        parts = ["There is no credit line (overdraft), so net cash is all that it has in hand."]
    else:
        parts = [
            f"This is net cash plus the limit of the credit line (overdraft), "
            f"{setup.line_limit:,.10g}: what is left to pay with. At the low it is "
            f"{money.alone(usual)}"
            + (f" on average, and {money.alone(bad)} in a bad future." if cash.is_sampled else ".")
        ]
    if bad < 0 and cash.misses:
        parts.append("Below zero, it is what the firm is short of.")
    elif cash.misses and not time.network.receipts_first:
        parts.append(
            f"A {time.unit}'s bills are paid before its receipts come in, so one can be missed "
            f"though the {time.unit} ends with cash in hand."
        )
    if setup.has_factor:
        parts.append("Invoices that it could still sell to a factor are not counted.")
    return Paragraph(sentences(*parts), "Headroom.")
