"""Words in the names of columns that every kind of table shares.

They are in English, Dutch, French, German, Italian, Portuguese and Spanish, without accents.
"""

import re
from functools import cached_property, lru_cache

from chainsim.tables.cells import words


class Words:
    """A list of words, in which `*` is any letters, `_` a space or none, and `+` any more words."""

    def __init__(self, *lists: str) -> None:
        self._lists = lists
        self._search = lru_cache(maxsize=2_000)(lambda text: self._inside.search(text))

    @cached_property
    def _inside(self) -> re.Pattern[str]:
        """Compiled when first needed, since most runs read no table, or only some kinds."""
        spelled = str.maketrans({"*": r"\w*", "_": " ?", "+": "(?: .*)?"})
        any_of = "|".join(word.translate(spelled) for word in " ".join(self._lists).split())
        return re.compile(rf"\b(?:{any_of})\b")

    def __contains__(self, heading: str) -> bool:
        """Whether a name has one of these words in it."""
        return bool(self._search(phrase(heading)))

    def include(self, cell: str) -> bool:
        """Whether a whole text is one of these words."""
        return bool(self._inside.fullmatch(phrase(cell)))


@lru_cache(maxsize=5_000)
def phrase(text: str) -> str:
    """The words of a text, be it `POLine1`, `po_line_1` or `PO line #1`."""
    spaced = re.sub(r"(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[^\W\d_])(?=\d)", " ", text[:200])
    return " ".join(words(spaced.replace("%", " percent ").replace("#", " no ")))


_PARTIES = (
    "customer* cust client* vendor* supplier* debtor* creditor* party counterparty partner contact "
    "payer payee buyer particulars kunde* kunden* lieferant* debitor* kreditor* proveedor* "
    "fornecedor* fournisseur* fornitore tiers klant* leverancier* debiteur* crediteur* relatie* "
    "razao_social razon_social ragione_sociale kunnr lifnr"
)
_PRODUCTS = (
    "product* prod item* lineitem sku* article* artikel* articulo articolo artigo produ*t* "
    "prodotto part material* model* variant* variation* service goods ware* stock_code "
    "description* desc descri* beschreibung bezeichnung omschrijving designation libelle"
)
_DOCUMENTS = (
    "invoice* inv bill billing document* doc voucher vch order* receipt* transaction* trans txn "
    "ticket rechnung* beleg* auftrag* bestell* bon factur* fattura fatura* factuur* pedido "
    "commande orden ordine nota nf folio piece belnr"
)
_CODES = (
    "id ids no nr num number* numero nummer *nummer n code* cod codigo codice ref reference* "
    "referenc* referen* key uuid index idx row line seq sequence unnamed pk"
)
PARTY = Words(_PARTIES)
PRODUCT = Words(_PRODUCTS)
DOCUMENT = Words(_DOCUMENTS)
CODE = Words(_CODES)
DESCRIBES = Words(
    _PARTIES,
    _PRODUCTS,
    _CODES,
    # what and who
    "name* nom nome nombre naam title categor* kategorie subcategory *group* *gruppe grupo groupe "
    "gruppo groep family brand marca marque marke segment* size color colour style flavo*r unit "
    "uom um unidad* einheit unite company firma empresa entity business organi*ation account* acct "
    "konto cuenta conta compte ledger gl project job department dept division industry sector "
    "cost_cent* centro owner manager rep salesperson salesman sales_person agent collector "
    "employee staff cashier user by seller vendedor vendeur verkaufer team gender sex age member* "
    "loyalty tier",
    # where
    "region* regiao regione regio country pais pays land paese city ciudad cidade ville stadt "
    "citta stad town county province district zone area territory market federacao uf address* "
    "adress* direccion endereco street zip postal postcode plz cp cep location place store* shop* "
    "branch outlet site plant warehouse almacen deposito magazzino magazijn lager filiale tienda "
    "loja magasin negozio winkel sucursal filial till register terminal device channel canal kanal "
    "source platform origin destination phone e_mail email url",
    # how, and when
    "cupon cupom descuento desconto notas observa* bemerkung* commentaire* opmerking*",
    "method* mode metodo forma medio meio moyen zahlungsart tender card bank carrier courier ship "
    "shipping freight delivery dining terms term promo* campaign coupon discount* marketing "
    "taxable tax* vat *gst* tds hsn sac supply treatment eligib* billable count token gtin ean pan "
    "suffix percent rate paperless disput* risk priority rating score reminder* dunning template "
    "theme tracking note* memo comment* remark* detail* tag tags text message modifier* option* "
    "bucket ag*ing time* hour uhrzeit hora heure ora tijd day* weekday weekend week* month* "
    "quarter year* fiscal period season holiday* feiertag weather temperature",
)
MONEY = Words(
    "*amount* amt *total* value revenue* turnover takings gross net sum price* money *betrag* "
    "*umsatz* wert summe brutto netto importe monto valor* ingreso* receita faturamento montant "
    "imponib* valeur ttc ht importo valore ricavi fatturato *bedrag* omzet waarde wrbtr dmbtr"
)
TAX = Words("tax* vat *gst cess hst iva tva btw mwst ust *steuer* imposto* impuesto* imposta")
PRICE = Words(
    "*price* rate unit_amount unit_cost per_unit each mrp msrp *preis* precio* preco* prix "
    "prezzo *prijs* unitario unitaire tarif*"
)
QUANTITY = Words(
    "*quantity* quantities *qty* qnty units pieces pcs *menge* anzahl stuck* absatz cantidad* "
    "unidades quantidade* qtd qtde quantite* qte quantita pezzi aantal stuks hoeveelheid"
)
