"""What calamine does not tell of a workbook: its open sheet, number formats and formulas."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np

from ..limits import MOST_CELLS, check_unpacked_size

OLD_EXCEL = b"\xd0\xcf\x11\xe0"

_CELL = rb'<(?:\w+:)?c (?=[^>]*?\br="([A-Z]+)(\d+)")'
_ERROR = re.compile(_CELL + rb'(?=[^>]*\bt="e")[^>/]*>.*?v>(#[^<]*)<', re.DOTALL)
_FORMULA = re.compile(
    _CELL + rb"([^>/]*)>\s*<(?:\w+:)?f\b[^>]*?(?:/>|>[^<]*<[^>]*>)\s*(?:<(?:\w+:)?v>([^<]*))?"
)
_FILLED = re.compile(_CELL + rb"[^>/]*>(?!</)")
_DIMENSION = re.compile(rb'dimension ref="\w+:([A-Z]+)(\d+)"')
_WORTH_A_WALK = re.compile(rb'-spanned="(?!1")|<text:p>0\d|"percentage"')


class SheetDetails(NamedTuple):
    """`formats` and `unsaved` are as in `Grid`. Each `merged` range is a first and a last cell."""

    formats: Any = None
    unsaved: np.ndarray | None = None
    merged: tuple[Any, ...] = ()


class Details:
    """Of a format about which nothing more is known. `active` is the sheet that was open."""

    active = ""

    def extent(self, name: str) -> tuple[int, int]:
        """The rows and columns that a sheet's cells reach, if those may be too many to load."""
        return 0, 0

    def of_sheet(self, name: str, cells: np.ndarray) -> SheetDetails:
        """This also writes errors such as #DIV/0! into `cells`, where calamine leaves a blank."""
        return SheetDetails()


def details_of(path: Path) -> Details:
    content = path.read_bytes()
    if content.startswith(OLD_EXCEL):
        return _OldExcel(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    check_unpacked_size(path.name, sum(member.file_size for member in archive.infolist()))
    if "xl/workbook.xml" in archive.namelist():
        return _Excel(archive)
    return _OpenDocument(archive) if "content.xml" in archive.namelist() else Details()


class _Excel(Details):
    """Cells are found by patterns, since parsing a sheet would take ten times as long."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        book = self._tree("xl/workbook.xml")
        links = self._tree("xl/_rels/workbook.xml.rels")
        targets = {link.get("Id"): posixpath.join("/xl", link.get("Target", "")) for link in links}
        self._parts = {
            sheet.get("name", ""): posixpath.normpath(targets.get(_own(sheet)["id"], ""))[1:]
            for sheet in book.iterfind("{*}sheets/{*}sheet")
        }
        tabs = [int(view.get("activeTab", 0)) for view in book.iterfind(".//{*}workbookView")]
        self.active = dict(enumerate(self._parts)).get(tabs[0] if tabs else 0, "")
        self._never_calculated = book.find("{*}calcPr[@fullCalcOnLoad='1']") is not None

    def extent(self, name: str) -> tuple[int, int]:
        with self._archive.open(self._parts[name]) as stream:
            claimed = _DIMENSION.search(stream.read(4000))
        if not claimed or int(claimed[2]) * _column(claimed[1]) < MOST_CELLS:
            return 0, 0
        filled = _FILLED.findall(self._archive.read(self._parts[name])) or [(b"A", b"1")]
        letters, rows = (set(part) for part in zip(*filled, strict=True))
        return max(map(int, rows)), max(map(_column, letters)) + 1

    def of_sheet(self, name: str, cells: np.ndarray) -> SheetDetails:
        xml = self._archive.read(self._parts[name])
        if b't="e"' in xml:
            for place, (error,) in _found(_ERROR, xml, cells.shape):
                cells[place] = error.decode()
        formats = None
        if styles := self._number_formats():
            formats = np.full(cells.shape, None, object)
            styled = re.compile(_CELL + rb'[^>]*?\bs="(%b)"' % b"|".join(styles))
            for place, (style,) in _found(styled, xml, cells.shape):
                formats[place] = styles[style]
        return SheetDetails(formats, self._unsaved(xml, cells.shape))

    def _unsaved(self, xml: bytes, shape: tuple[int, ...]) -> np.ndarray | None:
        """A program that calculates nothing saves no value, or 0 for every formula."""
        if not re.search(rb"[<:]f[ >]", xml):
            return None
        formulas = list(_found(_FORMULA, xml, shape))
        zeros = self._never_calculated and all(value == b"0" for _, (_, value) in formulas)
        unsaved = np.zeros(shape, bool)
        for place, (attributes, value) in formulas:
            unsaved[place] = zeros or not (value or b't="str"' in attributes)
        return unsaved

    def _number_formats(self) -> dict[bytes, str | int]:
        """By the number of a cell's style, unless its format is General."""
        styles = self._tree("xl/styles.xml")
        codes = {
            each.get("numFmtId"): each.get("formatCode", "")
            for each in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        used = [style.get("numFmtId", "0") for style in styles.iterfind("{*}cellXfs/{*}xf")]
        formats = {b"%d" % place: codes.get(key, int(key)) for place, key in enumerate(used)}
        return {place: code for place, code in formats.items() if code not in (0, "General")}

    def _tree(self, part: str) -> ElementTree.Element:
        present = part in self._archive.namelist()
        return ElementTree.fromstring(self._archive.read(part) if present else "<none/>")


class _OldExcel(Details):
    def __init__(self, content: bytes) -> None:
        import xlrd

        try:
            self._book = xlrd.open_workbook(
                file_contents=content, formatting_info=True, logfile=io.StringIO()
            )
        except Exception:  # calamine reads more files than xlrd, and names the cause of the rest
            self._book = None
        else:
            self.active = next((s.name for s in self._book.sheets() if s.sheet_visible), "")

    def of_sheet(self, name: str, cells: np.ndarray) -> SheetDetails:
        import xlrd

        if self._book is None:
            return SheetDetails()
        sheet = self._book.sheet_by_name(name)
        known = self._book.format_map
        codes = [known[style.format_key].format_str for style in self._book.xf_list]
        formats = np.full(cells.shape, None, object)
        for place in np.ndindex(min(sheet.nrows, len(cells)), min(sheet.ncols, cells.shape[1])):
            if (code := codes[sheet.cell_xf_index(*place)]) != "General":
                formats[place] = code
            if sheet.cell_type(*place) == xlrd.XL_CELL_ERROR:
                cells[place] = xlrd.error_text_from_code.get(sheet.cell_value(*place), "")
        return SheetDetails(formats)


class _OpenDocument(Details):
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        if "settings.xml" in archive.namelist():
            items = ElementTree.fromstring(archive.read("settings.xml")).iter()
            opened = (item.text for item in items if _own(item).get("name") == "ActiveTable")
            self.active = next(opened, "") or ""

    def of_sheet(self, name: str, cells: np.ndarray) -> SheetDetails:
        """A cell's format is told from how the cell is shown."""
        xml = self._archive.read("content.xml")
        if not _WORTH_A_WALK.search(xml):
            return SheetDetails()
        tables = ElementTree.fromstring(xml).iterfind(".//{*}spreadsheet/{*}table")
        table = next(table for table in tables if _own(table)["name"] == name)
        formats = np.full(cells.shape, None, object)
        merged = []
        for rows, line in _repeated(table.iterfind(".//{*}table-row"), "rows"):
            for columns, cell in _repeated(iter(line), "columns"):
                own = _own(cell)
                shown = "".join(cell.itertext())
                if own.get("value-type") == "percentage":
                    formats[rows, columns] = "0.00%"
                elif own.get("value-type") == "float" and re.fullmatch(r"0\d+", shown):
                    formats[rows, columns] = "0" * len(shown)
                bottom = rows.start + int(own.get("number-rows-spanned", 1)) - 1
                right = columns.start + int(own.get("number-columns-spanned", 1)) - 1
                if (bottom, right) != (rows.start, columns.start):
                    merged.append(((rows.start, columns.start), (bottom, right)))
        return SheetDetails(formats, merged=tuple(merged))


def _repeated(elements: Iterator[Any], direction: str) -> Iterator[tuple[slice, Any]]:
    """Each element with the rows or columns that it stands for."""
    start = 0
    for element in elements:
        stop = start + int(_own(element).get(f"number-{direction}-repeated", 1))
        yield slice(start, stop), element
        start = stop


def _own(element: ElementTree.Element) -> dict[str, str]:
    """Its attributes without their namespaces, which differ between a format's versions."""
    return {key.rpartition("}")[2]: value for key, value in element.attrib.items()}


def _found(
    pattern: re.Pattern[bytes], xml: bytes, shape: tuple[int, ...]
) -> Iterator[tuple[tuple[int, int], list[bytes]]]:
    """The place of each matching cell within `shape`, and the pattern's further groups."""
    columns: dict[bytes, int] = {}
    for letters, number, *rest in pattern.findall(xml):
        if letters not in columns:
            columns[letters] = _column(letters)
        if int(number) <= shape[0] and columns[letters] < shape[1]:
            yield (int(number) - 1, columns[letters]), rest


def _column(letters: bytes) -> int:
    """0 for A, and 26 for AA."""
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters[::-1])) - 1
