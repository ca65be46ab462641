"""Readers for a firm's own files: sales, invoices and network tables, as CSV, TSV or xlsx."""

from chainsim.tables.economies.economy import Economy, read_economy
from chainsim.tables.invoices.credits import OpenInvoice
from chainsim.tables.invoices.lateness import Lateness, read_lateness
from chainsim.tables.invoices.open_items import OpenInvoices, read_open_invoices
from chainsim.tables.keys import InvoiceFile, SalesFile, TableFile
from chainsim.tables.networks.arcs import Arc
from chainsim.tables.networks.stages import Stage
from chainsim.tables.networks.stages_and_arcs import NetworkTables, read_network
from chainsim.tables.reading import Answer, Question, Reading, Unsettled
from chainsim.tables.sales.series import Sales, read_sales
from chainsim.tables.text import read_text

__all__ = [
    "Answer",
    "Arc",
    "Economy",
    "InvoiceFile",
    "Lateness",
    "NetworkTables",
    "OpenInvoice",
    "OpenInvoices",
    "Question",
    "Reading",
    "Sales",
    "SalesFile",
    "Stage",
    "TableFile",
    "Unsettled",
    "read_economy",
    "read_lateness",
    "read_network",
    "read_open_invoices",
    "read_sales",
    "read_text",
]
