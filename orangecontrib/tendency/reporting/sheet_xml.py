"""The worksheet for a text file's rows, written a block of rows at a time.

XlsxWriter takes a Python call for every cell, as do the other writers that keep a number format
for each. Here each different cell is turned into XML once, and Arrow strings those together.
"""

import re
from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ..algorithms._core.progress import Progress, report
from .given_cells import Format, GivenBlock, given_blocks
from .labelled_rows import Labelled, header_of, rows_of

#: Gives the place of a number format, in bold or not, among the workbook's styles.
StyleOf = Callable[[Format, bool], int]

_OPENING = (
    '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
    '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">'
    '<dimension ref="A1:{corner}"/><sheetViews><sheetView {selected}workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/>'
    "</sheetView></sheetViews><cols>{columns}</cols><sheetData>"
)
_CLOSING = b"</sheetData></worksheet>"
#: What XML cannot hold, and text that looks like Excel's way to write that.
_ESCAPED = "[\x01-\x08\x0b-\x1f\ufffe\uffff]|\\x00|_x[0-9a-fA-F]{4}_"
_TEXT = pa.large_string()


def sheet_xml(
    table: Labelled, style_of: StyleOf, is_first: bool, progress: Progress = None
) -> Iterator[bytes | memoryview]:
    """In pieces. Cells have no addresses, so an empty one is written too."""
    from xlsxwriter.utility import xl_rowcol_to_cell

    header = header_of(table)
    rows, added = rows_of(table)
    widths = (
        f'<col min="{place}" max="{place}" width="{width_for(name)}" customWidth="1"/>'
        for place, name in enumerate(header, 1)
    )
    yield _OPENING.format(
        corner=xl_rowcol_to_cell(len(rows), len(header) - 1),
        selected='tabSelected="1" ' * is_first,
        columns="".join(widths),
    ).encode()
    names = _text_cells(pa.array(header, _TEXT), f' s="{style_of(None, True)}"')
    yield _rows([names], np.arange(len(header))[None], 1)
    done = 0
    for block in given_blocks(table.opened, rows):
        pools = [_given_cells(block, style_of)]
        places = [block.places]
        for values in added:
            own, different = pd.factorize(values[done:][: len(block.places)], use_na_sentinel=False)
            places.append(own[:, None] + sum(map(len, pools)))
            pools.append(_added_cells(different))
        yield _rows(pools, np.hstack(places), done + 2)
        done += len(block.places)
        report(progress, done / len(rows))
    yield _CLOSING


def width_for(name: str) -> int:
    """Of a column with this name, in letters."""
    return min(30, max(12, len(name) + 2))


def _rows(pools: Sequence[pa.Array], places: np.ndarray, first: int) -> memoryview:
    """`places` are those of each row's cells in the `pools`, which lie end to end."""
    numbers = pa.array(np.arange(first, first + len(places))).cast(_TEXT)
    entries = pa.concat_arrays(
        [*pools, pa.array(["</row>"], _TEXT), _join('<row r="', numbers, '">')]
    )
    closing = sum(map(len, pools))
    openings = closing + 1 + np.arange(len(places))
    order = np.column_stack([openings, places, np.full(len(places), closing)])
    joined = entries.take(order.ravel())
    _, offsets, letters = joined.buffers()
    return memoryview(letters)[: int(np.frombuffer(offsets, np.int64)[len(joined)])]


def _given_cells(block: GivenBlock, style_of: StyleOf) -> pa.Array:
    is_number = ~np.isnan(block.numbers)
    styles = ["", *(f' s="{style_of(code, False)}"' for code in block.formats[1:])]
    own = pa.array(styles, _TEXT).take(block.styles[is_number])
    numbers = _number_cells(block.numbers[is_number], own)
    texts = _text_cells(block.texts.filter(~is_number).cast(_TEXT))
    places = np.where(is_number, np.cumsum(is_number), len(numbers) + np.cumsum(~is_number)) - 1
    return pa.concat_arrays([numbers, texts]).take(places)


def _added_cells(values: np.ndarray) -> pa.Array:
    if values.dtype.kind != "f":
        return _text_cells(pa.array(values, _TEXT))
    return pc.if_else(np.isnan(values), pa.scalar("<c/>", _TEXT), _number_cells(values, ""))


def _number_cells(numbers: np.ndarray, style: pa.Array | str) -> pa.Array:
    return _join("<c", style, "><v>", pa.array(numbers).cast(_TEXT), "</v></c>")


def _text_cells(texts: pa.Array, style: str = "") -> pa.Array:
    if pc.any(pc.match_substring_regex(texts, _ESCAPED)).as_py():
        texts = pa.array([re.sub(_ESCAPED, _escape, text) for text in texts.to_pylist()], _TEXT)
    for sign, entity in (("&", "&amp;"), ("<", "&lt;"), (">", "&gt;")):
        texts = pc.replace_substring(texts, sign, entity)
    cells = _join(f'<c{style} t="inlineStr"><is><t xml:space="preserve">', texts, "</t></is></c>")
    return pc.if_else(pc.equal(pc.binary_length(texts), 0), pa.scalar("<c/>", _TEXT), cells)


def _escape(found: re.Match[str]) -> str:
    return f"_x{ord(found[0][0]):04X}_{found[0][1:]}"


def _join(*parts: pa.Array | str) -> pa.Array:
    typed = [pa.scalar(part, _TEXT) if isinstance(part, str) else part for part in (*parts, "")]
    return pc.binary_join_element_wise(*typed)
