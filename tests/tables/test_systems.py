"""The columns and statuses of the usual systems and languages, over made-up rows.

None needs a key or a question.
"""

from datetime import date

import pytest

D = "2025-04-20"
INVOICES = {
    "QuickBooks": "Date,Transaction type,Num,Customer,Due date,Amount,Open balance,Status"
    f" / {D},Invoice,1,A,{D},100,70,overdue / {D},Payment,,A,,-10,-10,unapplied"
    f" / {D},Estimate,2,B,,500,,pending",
    "Xero": "ContactName,InvoiceNumber,InvoiceDate,DueDate,PlannedDate,Total,TaxTotal,"
    "InvoiceAmountPaid,InvoiceAmountDue,Quantity,UnitAmount,LineAmount,TaxAmount,Currency,Type,"
    f"Sent,Status / A,I-1,{D},{D},,120,20,60,60,1,30,30,6,GBP,Sales invoice,Sent,Awaiting Payment"
    f" / A,I-1,{D},{D},,120,20,60,60,2,35,70,14,GBP,Sales invoice,Sent,Awaiting Payment"
    f" / B,I-2,{D},{D},,12,2,0,12,1,10,10,2,GBP,Sales invoice,Unsent,Draft",
    "Sage ageing": "A/C,Name,Credit Limit,Turnover,Balance,Future,Current,Period 1,Period 2,Older"
    " / A1,Ash,1000,900,50,10,30,10,0,0 / B1,Birch,500,70,10,0,0,0,4,6",
    "Sage activity": "No,Type,Date,A/C,Ref,Due On,Amount,Outstanding"
    f" / 1,SI,{D},ASH,I1,{D},100,100 / 2,SC,{D},ASH,C1,{D},30,30 / 3,SR,{D},ASH,R,{D},10,10",
    "Zoho": "Invoice ID,Invoice Number,Invoice Date,Due Date,Invoice Status,Customer Name,"
    "Item Total,Total,Balance,WriteOff Exchange Rate,Supply Type"
    f" / 4.1E+17,I-1,{D},{D},Overdue,A,20,60,60,1,Taxable"
    f" / 4.1E+17,I-1,{D},{D},Overdue,A,40,60,60,1,Zero Rated"
    f" / 4.1E+17,I-2,{D},{D},Closed,A,70,70,0,1,Taxable"
    f" / 4.1E+17,I-3,{D},{D},Void,B,9,9,9,1,Taxable",
    "Odoo": "Number,Invoice Partner Display Name,Invoice/Bill Date,Due Date,Untaxed Amount Signed,"
    "Total Signed,Total in Currency Signed,Payment Status,Status / Ash (3),,,,-130,-156,-170,,"
    f" / B/1,Ash,{D},{D},-50,-60,-74,Not Paid,Posted"
    f" / B/2,Ash,{D},{D},-40,-48,-48,In Payment,Posted"
    f" / B/3,Ash,{D},{D},-40,-48,-48,Not Paid,Cancelled",
    "ERPNext": "ID,Customer,Date,Payment Due Date,Status,Grand Total,Outstanding Amount,docstatus"
    f" / S1,A,{D},{D},Partly Paid,100,60,1 / S2,A,{D},{D},Draft,100,100,0"
    f" / S3,A,{D},{D},Return,-10,-10,1 / S4,A,{D},{D},Credit Note Issued,10,10,1",
    "Tally": "Date,Ref. No.,Party's Name,Opening Amount,Pending Amount,Due on,Overdue by days"
    " / 3-Mar-25,1,Ash,100.00 Cr,30.00 Cr,2-Apr-25,28"
    " / 4-Mar-25,3,Elm,40.00 Cr,40.00 Cr,3-Apr-25,27"
    " / 4-Mar-25,2,Ash,10.00 Dr,10.00 Dr,4-Mar-25,57",
    "SAP list": "Account,Document Number,Document Type,Document Date,Net due date,"
    "Amount in local currency,Local Currency,Amount in doc. curr.,Document currency,Clearing date"
    f" / 7,1801,RV,{D},{D},100,EUR,110,USD, / 7,1802,DZ,{D},{D},-40,EUR,-40,EUR,"
    f" / 8,1803,DR,{D},{D},50,EUR,50,EUR,{D}",
    "SAP table": "KUNNR,BELNR,BLDAT,FAEDT,DMBTR,SHKZG"
    " / 100,1801,20250401,20250420,100,S / 100,1802,20250401,20250420,40,H",
    "NetSuite": "Customer:Job,Transaction Type,Date,Document Number,Due Date,Status,Amount,"
    f"Amount Remaining / A,Invoice,{D},I1,{D},Open,100,60"
    f" / A,Credit Memo,{D},C1,,Fully Applied,-10,0 / B,Invoice,{D},I2,{D},Paid In Full,50,0",
    "Dutch": "Klant;Factuurnummer;Vervaldatum;Bedrag;Status"
    f" / A;1;{D};100;Betaald / B;2;{D};60;Openstaand",
    "French": "Client;N° facture;Date d'échéance;Montant HT;TVA;Montant TTC;Statut"
    f" / A;F1;{D};100;20;120;Payée / B;F2;{D};50;10;60;En attente / B;F3;{D};5;1;6;Annulée",
    "German": "Kunde;Rechnungsnr.;Fällig am;Bruttobetrag;Offener Betrag;Status"
    f" / A;1;{D};100,00;60,00;Teilbezahlt / B;2;{D};50,00;50,00;Storniert",
    "Italian": f"Cliente;Fattura;Data scadenza;Importo;Incassato / A;1;{D};70;30 / B;2;{D};20;0",
    "Portuguese": "Cliente;A vencer;1 a 30 dias;31 a 60 dias;Mais de 60 / A;10;20;25;5",
    "Spanish": "Proveedor;Fecha de vencimiento;Base imponible;IVA;Estado"
    f" / A;{D};50;10;Pendiente / B;{D};100;21;Pagada",
}
SALES = {
    "Shopify": "Name,Financial Status,Paid at,Fulfillment Status,Currency,Total,Created at,"
    "Lineitem quantity,Lineitem name,Lineitem price,Cancelled at,Refunded Amount"
    f" / #1,paid,{D} 10:00:00 -0400,fulfilled,USD,50,{D} 09:00:00 -0400,2,Mug,10,,0"
    f" / #1,,,,,,{D} 09:00:00 -0400,3,Jug,10,,"
    f" / #2,pending,,unfulfilled,USD,90,{D} 11:00:00 -0400,4,Mug,10,{D} 12:00:00 -0400,0"
    f" / #2,,,,,,{D} 11:00:00 -0400,5,Jug,10,,",
    "Square": "Date,Time,Category,Item,Qty,Gross Sales,Discounts,Net Sales,Tax,Transaction ID,"
    "Event Type,Dining Option,Unit,Count,Itemization Type"
    f" / {D},07:00:00,Tea,Chai,6.0,$18.00,$0.00,$18.00,$1.00,Tx,Payment,For Here,ea,6,Prepared Food"
    f" / {D},08:00:00,Tea,Chai,-1.0,-$3.00,$0.00,-$3.00,$0.00,Ty,Refund,To Go,ea,-1,Physical Good",
    "WooCommerce": "Order Number,Order Status,Order Date,Order Refund Amount,Order Total Amount,"
    f"Item Name,Quantity (- Refund),Item Cost / 11,Completed,{D} 10:00,0,55,Mug,5,10"
    f" / 12,wc-failed,{D} 11:00,0,35,Mug,3,10 / 13,Refunded,{D} 12:00,25,25,Mug,2,10",
    "WooCommerce analytics": "Date,Order #,Status,Customer type,Items sold,N. Revenue"
    f" / {D},1,completed,new,2,20 / {D},1,refunded,returning,-1,-10 / {D},2,on-hold,new,4,40",
    "QuickBooks": ",Date,Transaction Type,Num,Customer,Qty,Sales Price,Amount,Balance / Mug"
    f" / ,{D},Invoice,1,A,4,10,40,40 / ,{D},Sales Receipt,2,B,2,10,20,60"
    f" / ,{D},Credit Memo,3,B,-1,10,-10,50 / Total for Mug,,,,,5,,50,",
    "German": "Bestelldatum;Artikel;Bestellmenge;Umsatz;Status"
    f" / {D};Krug;5;50;Geliefert / {D};Krug;9;90;Storniert",
}


@pytest.mark.parametrize("system", INVOICES)
def test_sixty_is_owed(open_invoices, system):
    found = open_invoices(INVOICES[system], date(2025, 4, 30))
    assert (found.total, found.reading.questions) == (60, ())


@pytest.mark.parametrize("system", SALES)
def test_five_were_sold(sales, system):
    found = sales(SALES[system], 7)
    assert (found.values, found.reading.questions) == ((5,), ())
