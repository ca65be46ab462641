"""The workbook: a sheet for each section, ready to print."""

from pathlib import Path

from openpyxl import Workbook
from openpyxl.worksheet.page import PageMargins
from openpyxl.worksheet.properties import PageSetupProperties
from openpyxl.worksheet.worksheet import Worksheet

from chainsim.exports.xml_text import xml_text
from chainsim.reports.content import Paragraph, Report, Section, Table
from chainsim.reports.workbook.sheet import SectionSheet

_A4 = 9


def write(report: Report, path: Path) -> None:
    book = Workbook()
    figures = book.worksheets[0]
    figures.title, figures.sheet_state = "Chart data", "hidden"  # so that it is not printed
    for place, section in enumerate(report.sections):
        _add(book.create_sheet(section.tab, place), section, report, figures)
    book.active = 0
    book.properties.title, book.properties.creator = xml_text(report.title), "chainsim"
    book.save(path)


def _add(sheet: Worksheet, section: Section, report: Report, figures: Worksheet) -> None:
    layout, is_first = SectionSheet(sheet, section, figures), section is report.sections[0]
    if is_first:
        layout.heading(report.title, report.subtitle)
    else:
        layout.heading(section.title, f"{report.title}: {report.subtitle}")
    for block in (*section.blocks, *[Paragraph(report.made_by, is_aside=True)] * is_first):
        layout.add(block)
    # A header can stay in view only where nothing else scrolls under it.
    if isinstance(section.blocks[0], Table) and len(section.blocks) == 1:
        (header,) = layout.header_rows
        sheet.freeze_panes, sheet.print_title_rows = f"B{header + 1}", f"{header}:{header}"
    else:
        sheet.freeze_panes = "A3"
    sheet.sheet_view.showGridLines = False
    sheet.print_area = layout.area
    _set_up_printing(sheet, is_one_page=is_first)


def _set_up_printing(sheet: Worksheet, is_one_page: bool) -> None:
    sheet.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    setup = sheet.page_setup
    setup.paperSize, setup.orientation = _A4, "portrait"
    setup.fitToWidth, setup.fitToHeight = 1, int(is_one_page)
    sheet.page_margins = PageMargins(left=0.55, right=0.55, top=0.6, bottom=0.75, footer=0.35)
    assert sheet.oddFooter is not None
    sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&A", "Page &P of &N"
