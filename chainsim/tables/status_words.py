"""What the usual statuses and types mean, in the usual systems and languages."""

import re
from typing import Literal

from chainsim.tables.vocabulary import Words, phrase

Trade = Literal["sales", "invoices"]
Meaning = Literal["counts", "unpaid", "partly paid", "paid", "closed", "void", "credit", "negative"]
"""`closed` is paid whatever other columns say, and `negative` turns the sign of a figure."""

STATUS = Words(
    "*status* state stage estado estatus situacao situacion statut etat stato zustand toestand"
)
TYPE = Words("type* kind typ tp belegart auftragsart art tipo nature soort blart")
OF_THE_ROW = Words(
    "invoice* bill document* doc voucher vch order* transaction* trans txn event entry move record "
    "row sale* beleg* factur* fatura fattura documento pedido"
)
NOT_OF_THE_ROW = Words(
    "marital customer* client* vendor* supplier* member* loyalty stock inventory e_mail email sync "
    "disput* tax gst filing risk credit account provinc* print* billing_state shipping_state "
    "ship_state to_state state_code"
)
SIDE = Words("d_c dr_cr debit_credit shkzg s_h soll_haben")
CREDIT_SIDE = Words("c cr credit h haben")

YES = Words("yes y true t 1 x ja j oui si sim vero wahr checked")
NO = Words("no n false f 0 nein non nao nee falso falsch unchecked")
VOID = Words(
    "void voided cancel canceled+ cancelled+ cancellation deleted draft written_off write_off "
    "bad_debt reversed trash auto_draft checkout_draft estimate quote quotation quotation_sent "
    "pro_forma storniert storno entwurf annule* brouillon anulad* cancelad* borrador rascunho "
    "estornad* annullat* stornat* bozza geannuleerd concept"
)
PAID = Words(
    "paid paid_in_full fully_paid paid_late paid_on_time paid_early settled closed cleared "
    "in_payment reconciled collected fully_applied deposited bezahlt beglichen ausgeglichen paye "
    "payee regle reglee solde soldee pagad* cobrad* liquidad* pago paga quitad* recebid* pagat* "
    "saldat* incassat* betaald voldaan"
)
PARTLY_PAID = Words(
    "partial partially_paid+ partly_paid+ part_paid partial_payment paid_partially teilbezahlt "
    "teilweise_bezahlt partiel* partiellement_pay* parcial* parcialmente_pag* pago_parcial "
    "parzial* parzialmente_pag* deels_betaald gedeeltelijk_betaald"
)
UNPAID = Words(
    "unpaid+ not_paid overdue+ past_due outstanding awaiting_payment pending_payment unbezahlt "
    "nicht_bezahlt uberfallig impaye* non_paye* en_retard impagad* no_pagad* sin_pago* vencid* "
    "atrasad* nao_pag* em_atraso non_pagat* scadut* insolut* onbetaald niet_betaald achterstallig"
)
CREDIT = Words(
    "*credit_note* *credit_memo* vendor_credit supplier_credit bill_credit customer_credit_note "
    "sales_credit_note vendor_credit_note return sales_return purchase_return out_refund "
    "in_refund acc_rec_credit acc_pay_credit gutschrift retoure avoir retour nota_de_credito "
    "abono devolucion devolucao nota_di_credito nota_credito reso creditnota creditfactuur"
)
# Sage's and SAP's codes, which mean something only in a column of types.
CREDIT_CODES = Words("credit sc pc sr pp pa sd pd dg kg cn cm")
INVOICE_CODES = Words("si pi dr rv kr re inv")
PAYMENT = Words(
    "payment bill_payment+ receipt deposit prepayment overpayment refund journal+ check cheque "
    "sa dz kz zahlung paiement reglement pagamento betaling"
)
RECEIVABLE = Words("ar receivable* accounts_receivable acc_rec sales_invoice customer_invoice")
PAYABLE = Words("ap payable* accounts_payable acc_pay purchase_invoice vendor_bill bill")
_IN_FORCE = (
    "open sent viewed issued posted approved authori*ed submitted pending current due not_due "
    "not_yet_due late disputed in_dispute on_hold hold blocked active valid confirmed invoiced "
    "billed shipped delivered fulfilled unfulfilled invoice tax_invoice sale sales standard "
    "regular normal offen fallig gebucht versendet rechnung ouvert* en_attente envoye* "
    "comptabilise* facture pendiente abiert* emitid* enviad* publicad* factura pendente abert* "
    "em_aberto a_vencer a_receber a_pagar a_payer a_regler por_cobrar por_pagar te_betalen "
    "fatura apert* emess* inviat* da_pagare fattura "
    "openstaand verzonden factuur"
)
OWED = Words(
    _IN_FORCE,
    "aprobad* aprovad* approuve* pending_approval awaiting_approval",
    "credit_note_issued unsent not_sent debit debit_note",
)
SOLD = Words(
    _IN_FORCE,
    "complete completed done finished success successful processing processed in_process "
    "in_progress in_transit shipping dispatched out_for_delivery shipped_delivered+ new placed "
    "ordered received resolved partial partially_fulfilled partially_shipped partially_refunded "
    "not_eligible scheduled to_deliver+ to_bill to_invoice fully_invoiced locked order "
    "sales_order shop_order sales_receipt cash_sale payment sold actual online offline in_store "
    "retail wholesale dine_in take_away takeout delivery pickup abgeschlossen *geliefert verkauf "
    "termine* livre* vente completad* entregad* venta concluid* entregue venda aprovad* faturad* "
    "recibid* recebid* completat* consegnat* vendita voltooid afgerond geleverd verkoop",
)
NEVER_SOLD = Words(
    "failed refunded expired abandoned declined rejected restocked forecast budget "
    "fehlgeschlagen erstattet rembourse* reembolsad* rimborsat* terugbetaald mislukt"
)
NEVER_OWED = Words("purchase_order sales_order uncollectible")
RETURNED = Words("returned refund refunds returns")
REMARKS = Words("note* memo notas comment* remark* categor* tag tags *status* bemerkung observa*")
IN_A_REMARK: dict[Trade, Words] = {
    "sales": Words("cancel* void* refund* returned storn* annul* anula*"),
    "invoices": Words("cancel* void* refund* paid written_off storn* bezahlt annul* anula* pagad*"),
}
OPEN_FLAG = Words("open unpaid outstanding offen")
_CANCELLED = Words("cancel* void* deleted reversed storn* annul* anula* geannuleerd")
_HARMLESS_FLAGS = Words("sent printed overdue late past_due")
_FLAG_FILLER = re.compile(
    r"\b(?:is|was|flag|y n|yn|invoice|bill|order|at|on|date|datum|am|fecha|data|de|status)\b"
)


def meaning_of(cell: str, trade: Trade, is_type: bool) -> Meaning | None:
    """What a status or a type says of its row, or None if it is no usual one."""
    cell = re.sub(r"^\s*(?:wc-|[A-Za-z ]+:(?=\S))", "", cell)  # WooCommerce's and NetSuite's
    if VOID.include(cell) or (NEVER_SOLD if trade == "sales" else NEVER_OWED).include(cell):
        return "void"
    if CREDIT.include(cell) or (is_type and CREDIT_CODES.include(cell)):
        return "credit"
    if trade == "sales":
        if is_type and RETURNED.include(cell):
            return "credit"
        sold = (SOLD, PAID, PARTLY_PAID, UNPAID, RECEIVABLE)
        return "counts" if any(each.include(cell) for each in sold) else None
    states: dict[Meaning, Words] = {"partly paid": PARTLY_PAID, "paid": PAID, "unpaid": UNPAID}
    for meaning, usual in states.items():
        if usual.include(cell):
            return meaning
    owed = (OWED, RECEIVABLE, PAYABLE, *[INVOICE_CODES] * is_type)
    return "counts" if any(each.include(cell) for each in owed) else None


def flag_meanings(heading: str, trade: Trade) -> tuple[Meaning, Meaning] | None:
    """What yes and no mean in a column such as `Cancelled` or `Is paid`."""
    name = _FLAG_FILLER.sub("", phrase(heading))
    if is_cancellation(heading) or name.strip() in ("draft", "written off"):
        return "void", "counts"
    if trade == "sales":
        return ("counts", "counts") if PAID.include(name) or OPEN_FLAG.include(name) else None
    if OPEN_FLAG.include(name):
        return "counts", "paid"
    if CREDIT.include(name):
        return "credit", "counts"
    if PAID.include(name):
        return "paid", "counts" if name.strip() == "closed" else "unpaid"
    return ("counts", "counts") if heading in _HARMLESS_FLAGS else None


def is_cancellation(heading: str) -> bool:
    """Whether a column says that, or when, a row was cancelled."""
    return _CANCELLED.include(_FLAG_FILLER.sub("", phrase(heading)))
