"""Writing sheets for a spreadsheet program. Users' text stays text."""

import datetime
import math
import zipfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from functools import cache, partial
from pathlib import Path
from typing import Any

from ..algorithms._core.progress import Progress, part
from ..reading import Opened
from ..reading.grid import longest_cell
from ..reading.texts import Texts
from .given_cells import Format, Formatted
from .labelled_rows import Labelled, lines_of
from .sheet_xml import sheet_xml, width_for
from .sheets import Sheet, Styled

#: Excel's limits.
MOST_ROWS, MOST_COLUMNS, LONGEST_CELL = 1_048_576, 16_384, 32_767

_ADDED_COLUMNS = 3
_LINE_HEIGHT = 15  # points
_MARKUP = 64  # bytes around a cell's text


def fits_a_sheet(opened: Opened) -> bool:
    layout = opened.layout
    cells = opened.grid.cells
    if len(layout.rows) + len(layout.asides) + 1 > MOST_ROWS:
        return False
    if cells.shape[1] + _ADDED_COLUMNS > MOST_COLUMNS:
        return False
    return longest_cell(cells) <= LONGEST_CELL


def write_workbook(
    content: Mapping[str, Sheet | Labelled], path: Path, progress: Progress = None
) -> None:
    """XlsxWriter writes all but a text file's rows, and leaves empty sheets in their places."""
    import xlsxwriter

    rest = path.with_name(f"{path.name}.rest")
    options = {"constant_memory": True, "remove_timezone": True, "tmpdir": path.parent}
    book = xlsxwriter.Workbook(rest, options | {"use_zip64": True})

    @cache
    def style(code: Any = "", fill: str = "", bold: bool = False, ink: str = "") -> Any:
        """None for a plain cell, which takes its column's style."""
        given = {"num_format": code, "bg_color": fill, "bold": bold, "font_color": ink}
        given = {key: value for key, value in given.items() if value}
        look: dict[str, Any] = {"valign": "top"}
        if bold and not code:  # a heading
            look |= {"text_wrap": bool(ink), "align": "left", "indent": 1}
        return book.add_format(given | look) if given else None

    def style_of(code: Format, bold: bool) -> int:
        return style(code or "", "", bold)._get_xf_index()

    wrapped = book.add_format({"text_wrap": True, "valign": "top", "align": "left", "indent": 1})
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number, (title, own) in enumerate(content.items(), 1):
            sheet = book.add_worksheet(title)
            writing = part(progress, *((0, 0.9) if number == 1 else (0.9, 0.9)))
            if isinstance(own, Labelled) and own.opened.grid.delimiter:
                pieces = sheet_xml(own, style_of, number == 1, writing)
                _add(archive, f"xl/worksheets/sheet{number}.xml", pieces, _may_be_huge(own))
            elif isinstance(own, Labelled):
                _write_sheet(sheet, Sheet(lines_of(own, writing)), style, wrapped)
            else:
                _write_sheet(sheet, own, style, wrapped)
        try:
            book.close()
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None  # the OSError
        _add_missing(archive, rest)
    rest.unlink()


def _may_be_huge(table: Labelled) -> bool:
    """Whether its XML may pass 2 GB. Some programs refuse the format for that where it is not."""
    cells = table.opened.grid.cells
    assert isinstance(cells, Texts)
    lengths = cells.lengths()
    letters = sum(int(lengths.take(cells.places[rows]).sum()) for rows in cells.bands())
    return 2 * letters + _MARKUP * cells.shape[0] * (cells.shape[1] + _ADDED_COLUMNS) > 2**31


def _add(archive: zipfile.ZipFile, name: str, pieces: Iterable[Any], is_huge: bool) -> None:
    """Each piece is compressed on another core while the next is made."""
    with archive.open(name, "w", force_zip64=is_huge) as stream, ThreadPoolExecutor(1) as pool:
        writing = pool.submit(int)
        for piece in pieces:
            writing.result()
            writing = pool.submit(stream.write, piece)
        writing.result()


def _add_missing(archive: zipfile.ZipFile, other: Path) -> None:
    present = set(archive.namelist())
    with zipfile.ZipFile(other) as source:
        for member in source.infolist():
            if member.filename not in present:
                with source.open(member) as stream:
                    pieces = iter(partial(stream.read, 2**22), b"")
                    _add(archive, member.filename, pieces, member.file_size >= 2**31)


def _write_sheet(sheet: Any, content: Sheet, style: Callable, wrapped: Any) -> None:
    sheet.freeze_panes(1, content.frozen)
    for column, width in enumerate(content.widths):
        sheet.set_column(column, column, width, wrapped)
    if content.widths:
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    lines = iter(content.lines)
    header = next(lines)
    for column, name in enumerate(header):
        if not content.widths:
            sheet.set_column(column, column, width_for(name))
        styled = name if isinstance(name, Styled) else Styled(name, bold=True)
        _write_cell(sheet, 0, column, styled, style)
    for column, text in content.comments.items():
        sheet.write_comment(0, column, text, {"x_scale": 2.5, "y_scale": 1.8, "author": ""})
    row = 0
    for row, cells in enumerate(lines, 1):
        if (wrapped_lines := _wrapped_lines(cells, content.widths)) > 1:
            sheet.set_row(row, _LINE_HEIGHT * wrapped_lines + 3)
        for column, cell in enumerate(cells):
            _write_cell(sheet, row, column, cell, style)
    if content.sortable:
        sheet.autofilter(0, 0, row, len(header) - 1)


def _wrapped_lines(cells: Sequence[Any], widths: Sequence[int]) -> int:
    """An estimate, since LibreOffice does not heighten a row for text that wraps by its column."""
    pairs = zip(cells, widths, strict=False)
    return max((1 + len(own) // (width - 3) for own, width in pairs if type(own) is str), default=1)


def _write_cell(sheet: Any, row: int, column: int, cell: Any, style: Callable) -> None:
    code: str | int = ""
    look: tuple[Any, ...] = ()
    if isinstance(cell, Styled | Formatted):
        code = cell.format or ""
        look = cell[2:] if isinstance(cell, Styled) else ()
        cell = cell.value
    if isinstance(cell, str):
        _write_text(sheet, row, column, cell, style("", *look))
    elif isinstance(cell, bool):
        sheet.write_boolean(row, column, cell)
    elif isinstance(cell, float | Decimal) or (isinstance(cell, int) and abs(cell) < 10**15):
        if math.isfinite(cell):
            sheet.write_number(row, column, cell, style(code, *look))
        elif not math.isnan(cell):
            _write_text(sheet, row, column, str(cell))
    elif isinstance(cell, datetime.timedelta):
        sheet.write_number(row, column, cell / datetime.timedelta(1), style(code or "[h]:mm:ss"))
    elif isinstance(cell, datetime.time):
        sheet.write_datetime(row, column, cell, style(code or "hh:mm:ss"))
    elif isinstance(cell, datetime.date) and cell.year >= 1900:  # Excel has no earlier dates
        has_time = isinstance(cell, datetime.datetime) and cell.time() != datetime.time()
        usual = "yyyy-mm-dd" + " hh:mm:ss" * has_time
        sheet.write_datetime(row, column, cell, style(code or usual, *look))
    elif cell is not None:
        _write_text(sheet, row, column, str(cell))


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any = None) -> None:
    """`write` would make formulas and links of some text."""
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter 3.2.0 writes this as markup
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *filter(None, [style]))
    elif text:
        sheet.write_string(row, column, text, style)
