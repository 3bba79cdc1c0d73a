"""Spellings of one category, such as "North", "north" and "NORTH "."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...algorithms._core.checks import listing
from ..cells import Cells
from ..choices import Choice
from ..constants import FEW_VALUES
from ..text_cells import Mended


def merge_spellings(
    cells: Cells, _given: Cells, choices: Mapping[str, Choice], mended: Mended
) -> None:
    """The commonest spelling stands for the others."""
    for name, field in cells.fields.items():
        if not field.coded or field.ours or choices[name].as_typed:
            continue
        if _has_one_spelling(field.levels):
            continue
        keys = ["".join(level.casefold().split()) for level in field.levels]
        distinct = len(set(keys))
        # In keys, case may count. And the genotypes AA, Aa and aa are not one value.
        if distinct in (len(keys), 1) or distinct > max(len(cells) / 2, FEW_VALUES):
            continue
        codes = np.nan_to_num(cells.column(name), nan=-1).astype(np.intp)
        counts = np.bincount(codes + 1, minlength=len(keys) + 1)[1:]
        commonest: dict[str, int] = {}
        for code in np.argsort(-counts, kind="stable").tolist():
            commonest.setdefault(keys[code], code)
        kept = sorted(commonest.values())
        new_codes = np.searchsorted(kept, [commonest[key] for key in keys])
        merged = replace(field, levels=tuple(field.levels[code] for code in kept), origin=None)
        mended.columns[name] = merged, np.r_[new_codes, np.nan][codes]
        pairs = [
            f"“{level}” as “{merged.levels[new]}”"
            for level, new in zip(field.levels, new_codes, strict=True)
            if level != merged.levels[new]
        ]
        mended.add_remark(name, f"Spellings that differ by case or spaces: {listing(pairs, 3)}.")
        mended.respelled.append(name)


def _has_one_spelling(levels: tuple[str, ...]) -> bool:
    """A quick look, which spares comparing a million identifiers."""
    joined = "".join(levels)
    one_case = joined.isascii() and joined in (joined.lower(), joined.upper())
    return one_case and joined.isprintable() and " " not in joined
