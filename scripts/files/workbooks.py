"""The workbooks in fixtures/files."""

from datetime import date, datetime, time, timedelta

from openpyxl import Workbook
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font
from openpyxl.utils.datetime import CALENDAR_MAC_1904

HEADER = ["id", "name", "price", "day"]
ROWS = [[1, "Zoë", 1234.5, date(2024, 3, 4)], [2, "Bob", 2.25, date(2024, 12, 25)], [3, "Lee, Ann", 10.5, date(2024, 1, 2)]]


def book(**sheets):
    workbook = Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return workbook


def cells():
    rich = CellRichText("a ", TextBlock(InlineFont(b=True), "bold"), " <&> 😀")
    workbook = book(
        Kinds=[
            ["int", "float", "text", "flag", "time", "span", "error", 2024],
            [1, 0.1, rich, True, datetime(2024, 2, 29, 13, 45, 30, 250000), timedelta(hours=36), "#DIV/0!", 5],
            [None, 1e-7, " two\nlines ", False, datetime(1900, 1, 15), timedelta(seconds=1), 2.5, 6],
            [-3, 1e22, "NA", True, "n/a", timedelta(0), "=1+1", 7],
        ],
        Sales=[HEADER, *ROWS],
        Report=[["Sales"], [], HEADER, *ROWS, ["Total", None, 1247.25]],
        Wide=[["a", "b"], *[[i, i] for i in range(150)], [1, 2, None, "note"]],
        Clock=[["at", "zip"], [time(9, 30), "00501"]],
        Empty=[],
    )
    workbook["Kinds"]["B2"].number_format = '0.0 "days"'
    return workbook


def untidy():
    """The table of Sales as people save it: after a hidden sheet, below a title, in a margin, with gaps and stray formats."""
    rows = [[None, *row] for row in [["Sales, 2024"], [], [f"{name} " for name in HEADER], ROWS[0], [], *ROWS[1:]]]
    workbook = book(Lookup=[["x"], [1]], Sales=[[], *rows])
    workbook.epoch = CALENDAR_MAC_1904
    workbook.active = 1
    workbook["Lookup"].sheet_state = "hidden"
    workbook["Sales"].merge_cells("B2:E2")
    workbook["Sales"]["XFD1048576"].font = Font(bold=True)
    return workbook


WORKBOOKS = {"cells.xlsx": cells, "untidy.xlsx": untidy}
