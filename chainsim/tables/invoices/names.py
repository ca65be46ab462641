"""What the columns of invoice lists are called."""

from chainsim.tables.currencies import USUAL_NAMES as _CURRENCY
from chainsim.tables.vocabulary import Words

# Whole names, the most telling first. A column with one of these must be readable.
_PARTIES = "customer client vendor supplier debtor creditor party counterparty contact"
_PARTY = " ".join(
    f"{party}{ending}"
    for ending in ("", "name", "fullname", "displayname", "id", "no", "code", "number")
    for party in _PARTIES.split()
)
_USUAL = {
    "party": f"{_PARTY} name company accountname account kunde lieferant cliente proveedor "
    "fornecedor fournisseur",
    "balance": "openbalance openamount amountdue balancedue outstanding amountoutstanding "
    "outstandingamount outstandingbalance invoiceamountdue remainingamount amountremaining "
    "remaining unpaid owed amountowed open balance due offen saldo solde",
    "amount": "invoiceamount amount invoicetotal totalamount total grossamount gross billamount "
    "originalamount invoicevalue value netamount betrag importe valor montant",
    "due": "duedate datedue dueon dueby due paymentdue paymentduedate netduedate maturitydate "
    "fallig falligam falligkeit falligkeitsdatum vencimiento vencimento echeance",
    "issued": "invoicedate billdate issuedate issued dateissued issuedon invoiced documentdate "
    "transactiondate date postingdate rechnungsdatum datum fecha data",
    "settled": "settleddate settlementdate datesettled settledon settled paiddate datepaid paidon "
    "paymentdate fullypaidondate cleareddate clearingdate cleared closeddate paid bezahltam",
    "paid": "amountpaid paidamount invoiceamountpaid paid payments",
    "status": "status paymentstatus invoicestatus state paid settled "
    "transactiontype documenttype type",
    "terms": "terms paymentterms termsdays creditterms",
}
USUAL = {role: listed.split() for role, listed in _USUAL.items()}
KNOWN = {*(name for listed in USUAL.values() for name in listed), *_CURRENCY, "current"}
VAGUE = ("due", "paid", "settled", "open", "cleared")

# Words anywhere in a name. The cells must bear these out.
DATE = Words("*date* dt *datum fecha data")
DUE = Words(
    "due *duedate* due* maturity *fallig* venc* vcto vto *echeance* scadenza verval* faedt netdt "
    "pay_by payable_by"
)
_SETTLED = (
    "*paid* payment* pay_date settle* clear* closed collect* receipt bezahlt zahl* ausgleich* pago "
    "cobro pagamento recebimento liquida* baixa paiement reglement paye* incasso betaal* augdt"
)
SETTLED = Words(_SETTLED)
TRACE_OF_PAYMENT = Words(_SETTLED, "check cheque chq scheck remittance utr lettrage augbl")
ISSUED = Words(
    "invoice* inv bill* issue* doc document* txn trans* tran_date rechnung* beleg* emis* factur* "
    "fattura fatura factuur* bldat"
)
ENTERED = Words("post* buchung* budat conta* compta* boek*")
OTHER_DATE = Words(
    "last next expected estimat* estimad* previs* prevu* geplant* planned promise* scheduled "
    "predicted forecast* discount skonto remind* dunning follow_up contact* modifi* updated "
    "creat* entry entered sent ship* deliver* order service period start end as_of report* "
    "export* import imported approv* baseline birth* since cancel* void* snapshot* stichtag "
    "geandert gewijzigd actualiza* atualiza*"
)
DAYS_TO_PAY = Words(
    "days_to_pay* days_until_pay* days_to_settle* days_to_collect* days_taken days_to_clear"
)
TERMS = Words(
    "terms payment_term credit_days credit_period zahlungsziel zahlungsbedingung* plazo prazo "
    "condicion* conditions_de_paiement termini betalingstermijn"
)
ABOUT_A_PARTY = Words(
    "type group category segment class po order ref reference address email phone country city "
    "region status terms rating tier invoice bill note* tax vat"
)
_DOCUMENT = "invoice inv bill document doc voucher vch transaction txn"
NUMBERS = (
    Words(
        *(
            f"{x}_{y}"
            for x in _DOCUMENT.split()
            for y in ("number", "no", "nr", "num", "id", "ref")
        ),
        "rechnungs_nummer rechnungs_nr beleg_nummer beleg_nr factuur_nummer factuur_nr belnr",
        "n*_factur* n*_de_factur* n*_fattura n*_fatura n*_da_fatura n*_documento",
    ),
    Words(
        _DOCUMENT, "number num no nr numero nummer rechnung factura facture fattura fatura factuur"
    ),
    Words("ref ref_no reference reference_no reference_number id folio documento"),
)
NUMBERING = "numbers the rows"

BALANCE = Words(
    "balance bal outstanding open remaining remain residual pending unpaid owed owing due o_s "
    "offen* rest restbetrag restant* saldo solde reste pendiente adeudado aberto pendente residuo "
    "aperto openstaand*"
)
MERELY_DUE = Words("due")
"""Said as often of what was billed as of what is left."""
PAID = Words(
    "*paid payment* received collected settled bezahlt* gezahlt zahlung* pagado cobrado abonado "
    "pago recebido paye regle encaisse pagato incassato betaald ontvangen"
)
GROSS = Words("*total* gross grand incl* brutto gesamt* ttc bruto lordo totaal*")
NET = Words("net netto neto liquido untaxed excl* ex sub_total subtotal taxable ht imponibile base")
CENTS = Words("cents centavos centimes centimos centesimi centen pence paise minor_units")
LINE = Words("line item unit")
CHARGE = Words(
    "fee* freight shipping discount* interest penalty charge* rounding round_off commission cost "
    "margin profit skonto rabatt descuento desconto remise sconto korting juros multa"
)
NO_AMOUNT = Words(
    "days day age dpd dso tage dias jours giorni dagen id no nr num number folio code count qty "
    "quantity rate percent pct prcnt ratio limit score probability year month week price running "
    "cumulative customer_balance account_balance overdue past_due turnover ytd"
)
REDUCES = Words(
    "credit* applied adjust* write_off written_off retention retain* withh* tds deposit advance "
    "refund* deduction* allowance"
)
DEBIT, CREDIT = Words("debit* dr soll debe dare"), Words("credit* cr haben haber avere")
