"""The first page for one firm: a missed payment, the lowest cash and the headroom."""

from chainsim.reports.content import KeyFigure, KeyFigures, Paragraph
from chainsim.reports.figures import Rounding, bracketed, ends, given, share, whole_share
from chainsim.reports.firm.cash import FirmCash
from chainsim.reports.wording import NET_CASH, sentences, what_counts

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
    if (failure := cash.chance_of_failing) and cash.is_sampled:
        figures.append(KeyFigure("Chance of bankruptcy", share(failure), f"by {time.end}"))
    elif failure:
        figures.append(KeyFigure("Goes bankrupt", "Yes", f"by {time.end}"))
    if failure < 1:
        bad = money.alone(cash.headroom(cash.bad_lowest))
        remark = f"cash and unused credit at a {time.unit}'s end"
        if cash.is_sampled:
            remark = f"on average; 1 future in 20 has {bad} or less"
        remark = remark if cash.setup.line_limit else f"{remark}; no credit line"
        figures.append(KeyFigure("Least headroom", money.alone(cash.headroom(cash.lowest)), remark))
    return KeyFigures(figures)


def missed_payment(cash: FirmCash, money: Rounding) -> Paragraph:
    time, chance = cash.time, cash.measures["default_probability"]
    first = time.during(cash.first_miss) if cash.first_miss else ""
    if not cash.is_sampled:
        text = f"misses a payment, first {first}" if first else f"misses no payment by {time.end}"
        parts = [f"The firm {text}."]
    else:
        some = {0: "none", cash.futures: "every one"}.get(cash.misses, f"{cash.misses:,}")
        bound = f"The chance could still be up to {share(chance.high or 0)}."
        parts = [
            f"The firm misses a payment in {some} of the {cash.futures:,} futures.",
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
    if not (chance := cash.chance_of_failing):
        return ""
    often = f" in {share(chance)} of futures" if cash.is_sampled else ""
    typically = ", typically" if cash.is_sampled else ""
    when = f"{typically} {cash.time.during(cash.failure)}" if cash.failure else ""
    return (
        f"It goes bankrupt{often}{when}. All its debts then fall due, and count against its cash."
    )


def lowest_cash(cash: FirmCash, money: Rounding) -> Paragraph:
    time, lowest = cash.time, money.alone(cash.lowest)
    if not cash.is_sampled:
        text = f"It is lowest {time.during(cash.lowest_period)}, at {lowest}."
        return Paragraph(sentences(NET_CASH, text), "Lowest cash.")
    span = cash.lowest_span
    often, week = cash.share_of_lows(span), time.span_name(span)
    day = f", most often {time.during(cash.lowest_period)}" if len(span) > 1 else ""
    which = "every future" if often == 1 else f"{whole_share(often)} of futures"
    when = f"In {which} the low comes in {week}{day}."
    when += " In the rest it comes at other times." * (often < _MOSTLY)
    return Paragraph(
        sentences(
            NET_CASH,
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
    if cash.chance_of_failing == 1:
        return Paragraph("A bankrupt firm has no cash or credit left to use.", "Headroom.")
    if not setup.line_limit:
        parts = ["There is no credit line (overdraft), so what is left to pay with is net cash."]
    else:
        parts = [
            "This is what is left to pay with: net cash plus the credit line (overdraft) limit of "
            f"{given([setup.line_limit])(setup.line_limit)}. At the low it is "
            f"{money.alone(usual)}"
            + (f" on average, and {money.alone(bad)} in a bad future." if cash.is_sampled else ".")
        ]
    if bad < 0 and cash.misses:
        parts.append("Below zero, the firm is short by that much.")
    if not time.network.receipts_first:
        parts.append(
            f"It is read after a {time.unit}'s receipts, but bills are paid before them, so a bill "
            "can be missed with headroom showing."
        )
    if setup.line_limit and cash.chance_of_failing:
        parts.append("It counts the line even after a bankruptcy, when it cannot be used.")
    if setup.has_factor:
        parts.append("Invoices that it could still sell to a factor are not counted.")
    return Paragraph(sentences(*parts), "Headroom.")
