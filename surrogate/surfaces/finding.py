"""From a table, and perhaps a user's word, to the grouping of its rows."""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from surrogate.arrays import Flags, Floats, Ints, Table
from surrogate.columns import named_columns
from surrogate.surfaces import likeness, names
from surrogate.surfaces.grouping import Grouping, count_of, joined, numbered

# A column's header, "none" for a group to each row, or a label for each row.
Groups: TypeAlias = str | ArrayLike | None
# What shows rows to share a surface, and the labels that it gives them.
Clues: TypeAlias = Iterator[tuple[str, Ints]]


def find_grouping(table: Table, x: Floats, y: Floats, groups: Groups, least: int) -> Grouping:
    """The ``groups`` that were given, or else all that the table shows of its surfaces.

    ``x`` and ``y`` are the model's inputs and target, and ``least`` the surfaces that it needs.
    """
    found = _found(table, x, y, least) if groups is None else _given(table, groups, len(y))
    return found if found.count >= least else Grouping(np.arange(len(y)), found.by, found.labels)


def _found(table: Table, x: Floats, y: Floats, least: int) -> Grouping:
    labels: Ints = np.arange(len(y))
    used = []
    for clue, more in _clues(table, x, y, least):
        if count_of(both := joined([labels, more])) < count_of(labels):
            labels = both
            used.append(clue)
    return Grouping(labels, " and ".join(used))


def _given(table: Table, groups: str | ArrayLike, rows: int) -> Grouping:
    if not isinstance(groups, str):
        return Grouping(names.given_labels(groups, "groups", rows), "the given groups")
    if header := names.chosen_header(table, groups):
        cells = (named_columns(table) or {})[header]
        return Grouping(names.given_labels(cells, header, rows), f"the column {header}")
    return Grouping(np.arange(rows), "request")


def _clues(table: Table, x: Floats, y: Floats, least: int) -> Clues:
    """The surest first. Guesses are made only of the rows that no column names for certain."""
    is_unnamed = np.ones(len(y), dtype=bool)
    for header, texts in names.name_columns(table, names.CERTAIN).items():
        # One seed for a whole table is the seed of a run, and not of a surface.
        if len(texts) == len(y) and (header.lower() != "seed" or len(set(texts)) > 1):
            is_unnamed &= ~names.is_named(texts)
            yield f"the column {header}", names.labels_of(texts)
    roughness = likeness.logs_of(table, likeness.PARAMETERS)
    # Ra alone is often a grade that many surfaces have, and named surfaces may share Ra and Rz.
    if len(roughness) >= (2 if is_unnamed.all() else likeness.LEAST_IN_STEP):
        yield "equal roughness", numbered(np.column_stack([*roughness.values()]))
    if is_unnamed.any():
        columns = named_columns(table) or {}
        rest = {name: cells[is_unnamed] for name, cells in columns.items() if len(cells) == len(y)}
        for clue, labels in _guesses(rest, x[is_unnamed], least):
            yield clue, _among_all(labels, is_unnamed)
    yield "repeated rows", numbered(np.column_stack([x, y]))


def _guesses(table: Table, x: Floats, least: int) -> Clues:
    for header, texts in names.name_columns(table, names.LIKELY).items():
        if count_of(labels := names.labels_of(texts)) >= least:
            yield f"the column {header}", labels
    roughness = likeness.logs_of(table, likeness.PARAMETERS)
    if len(roughness) > 1:
        logs = np.column_stack([*roughness.values()])
        yield "like roughness", likeness.nearly_equal(logs)
        if (matched := likeness.across_cutoffs(table, roughness)) is not None:
            yield "like heights at other cut-offs", matched
        return
    if (repeats := likeness.repeating_together(x)) is not None:
        yield "inputs that repeat together", repeats
    for ratios in () if roughness else likeness.PROPORTIONS:
        if len(found := likeness.logs_of(table, ratios)) == len(ratios):
            yield "equal proportions", numbered(np.column_stack([*found.values()]))


def _among_all(labels: Ints, chosen: Flags) -> Ints:
    """The labels of the chosen rows, with each other row on its own."""
    everyone = -1 - np.arange(len(chosen))
    everyone[chosen] = labels
    return numbered(everyone)
