"""The columns that name a row's surface."""

import re
from typing import Any

import numpy as np

from surrogate.arrays import Flags, Ints, Table
from surrogate.columns import headers_for, named_columns, others
from surrogate.errors import InputError
from surrogate.surfaces.grouping import numbered

_NUMBER = r"([ _-]?(id|no\.?|nr\.?|number|name|#))?"
# A sweep writes these, and they settle which surface a row has.
SURFACE = re.compile(f"surface{_NUMBER}", re.IGNORECASE)
CERTAIN = re.compile(f"{SURFACE.pattern}|seed|file_sha256", re.IGNORECASE)
# These often name a surface, but may also count repeats or name a file of results.
LIKELY = re.compile(f"(file|profile|trace|scan|map|sample|specimen|coupon){_NUMBER}", re.IGNORECASE)
_FINISH = re.compile(r"[^\d.]{3,}")
# A column of more words than this names its surfaces, since a study compares few finishes.
MOST_FINISHES = 7
_BLANKS = ("", "nan", "None", "<NA>")


def name_columns(table: Table, kind: re.Pattern[str]) -> dict[str, np.ndarray]:
    """The cells, as text, of each column that is headed as ``kind`` and does hold names."""
    columns = named_columns(table) or {}
    found = {name: _texts(cells) for name, cells in columns.items() if kind.fullmatch(name.strip())}
    return {name: texts for name, texts in found.items() if _are_names(texts)}


def headers(table: Table, groups: object = None) -> list[str]:
    """The columns that hold names, and any that ``groups`` chooses. None is an input by default."""
    chosen = chosen_header(table, groups) if isinstance(groups, str) else None
    return [*name_columns(table, CERTAIN), *name_columns(table, LIKELY), *filter(None, [chosen])]


def is_named(texts: np.ndarray) -> Flags:
    return texts != ""


def labels_of(texts: np.ndarray) -> Ints:
    """Rows of one name share a label, and a row with no name stands alone."""
    return numbered(np.where(is_named(texts), numbered(texts), -1 - np.arange(len(texts))))


def chosen_header(table: Table, name: str) -> str | None:
    """The column that a user means by ``name``. "none" means no column."""
    known = list(named_columns(table) or {})
    meant = headers_for(known, name)
    if not meant and name.lower() == "none":
        return None
    if len(meant) != 1:
        raise InputError(
            f"No one column is {name!r}, so the rows cannot be grouped by it. Choose among "
            f"{', '.join([*known, 'none'])}."
        )
    return meant[0]


def given_labels(cells: Any, name: str, rows: int) -> Ints:
    """The labels of groups that a user gave, which must leave no row out."""
    if np.shape(cells) != (rows,):
        raise InputError(f"{name} has shape {np.shape(cells)}. Give one for each of {rows} rows.")
    texts = _texts(cells)
    if (blank := np.flatnonzero(~is_named(texts))).size:
        raise InputError(
            f"row {blank[0] + 1}: {name} is empty{others(blank.size)}. Give every row its group, "
            "or remove the row."
        )
    return numbered(texts)


def _texts(cells: Any) -> np.ndarray:
    """A table's reader may have turned the name 7 into 7.0."""
    texts = (str(cell).strip() for cell in cells)
    return np.array(["" if text in _BLANKS else text.removesuffix(".0") for text in texts])


def _are_names(texts: np.ndarray) -> bool:
    """Not so a measured quantity, nor kinds of finish such as "ground" and "turned"."""
    distinct = set(texts.tolist()) - {""}
    is_measured = all(re.fullmatch(r"-?\d+(\.\d+)?", text) for text in distinct) and any(
        "." in text for text in distinct
    )
    are_finishes = len(distinct) <= MOST_FINISHES and all(map(_FINISH.fullmatch, distinct))
    return not (is_measured or are_finishes)
