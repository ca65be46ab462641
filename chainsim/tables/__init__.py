"""Readers for a firm's own files: sales, invoices and network tables, as CSV, TSV or xlsx."""

from chainsim.tables.invoices import OpenInvoices, read_open_invoices
from chainsim.tables.lateness import Lateness, read_lateness
from chainsim.tables.netting import OpenInvoice
from chainsim.tables.network import Arc, NetworkTables, Stage, read_network
from chainsim.tables.sales import Sales, read_sales
from chainsim.tables.sources import InvoiceFile, SalesFile, TableFile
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
