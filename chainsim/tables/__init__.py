"""Readers for a firm's own files: sales, invoices and network tables, as CSV, TSV or xlsx."""

from chainsim.tables.invoices.credits import OpenInvoice
from chainsim.tables.invoices.lateness import Lateness, read_lateness
from chainsim.tables.invoices.open_items import OpenInvoices, read_open_invoices
from chainsim.tables.keys import InvoiceFile, SalesFile, TableFile
from chainsim.tables.networks.stages_and_arcs import Arc, NetworkTables, Stage, read_network
from chainsim.tables.sales.series import Sales, read_sales
from chainsim.tables.text import read_text

__all__ = [
    "Arc",
    "InvoiceFile",
    "Lateness",
    "NetworkTables",
    "OpenInvoice",
    "OpenInvoices",
    "Sales",
    "SalesFile",
    "Stage",
    "TableFile",
    "read_lateness",
    "read_network",
    "read_open_invoices",
    "read_sales",
    "read_text",
]
