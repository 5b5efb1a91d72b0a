"""The labels above columns of numbers, and the role that each gives its column."""

import re

from fem.reading.tables.cells import SEPARATORS, is_missing, split_cells, to_number
from fem.reading.tables.dialect import Dialect
from fem.reading.traces.header import settings_in
from fem.reading.units import unit_in_label, unit_named

# The first match gives a label its role.
_ROLES = {
    "invalid": r"invalid|bad|drop ?out|missing|masked",
    "valid": r"(?:is ?)?valid\w*|gültig|ok|good",
    "flag": r"flag|status|mask",
    "index": r"index|idx|no|nr|n|i|j|id|number|nummer|#|points?|punkt|samples?|pixels?|px|count|"
    r"counter|zähler|row|col|column|frame|seq\w*|ticks?|time\w*|zeit|t|specimen|run|unnamed",
    "other": r"intensity|intensität|force|load|temp\w*|angle|slope|quality|ratio|"
    r"r?mr|frequency|psd|wav[iy]\w*",
    "z": r"z\d*|h|heights?|höhe|hauteur|altura|altezza|altitude|elevation|topo\w*|vertical|"
    r"primary|raw|total|p",
    "x": r"x\d*|lateral|pos|position|distance|dist|length|horizontal|weg|länge|abstand|traverse",
    "depth": r"depth|tiefe",
    "y": r"y",
}
_TIME = re.compile(r"[(\[](?:[mµμun]?s|sec|min)[)\]]")


def role_of(label: str) -> str | None:
    words = re.sub(r"[_./:-]", " ", re.sub(r"[(\[].*?[)\]]", " ", label).lower())
    axes = re.findall(r"(?<!\S)(?:pos)?([xyz])(?:pos|data|axis|val\w*|coord\w*)?(?!\S)", words)
    if axes and "z" not in axes:
        return min(axes)
    if _TIME.search(label):
        return "index"
    for role, names in _ROLES.items():
        is_length = role == "index" and unit_in_label(label)
        if re.search(rf"(?<!\S)(?:{names})(?!\S)", words) and not is_length:
            return role
    return "z" if axes else None


def depth_warning(name: str) -> str:
    return (
        f"{name} is read as heights, with the material below. If it grows into the material, "
        "negate it, or peaks will be taken for valleys."
    )


def are_telling(labels: list[str]) -> bool:
    """Whether a line can hardly be anything but labels, even if it is not next to the numbers."""
    if len(labels) == 1:
        return bool(unit_in_label(labels[0])) and role_of(labels[0]) != "x"
    return sum(bool(unit_in_label(label)) for label in labels) > 1 or all(map(role_of, labels))


def column_labels(header: list[str], dialect: Dialect) -> list[str]:
    """A label for each numeric column, joined from up to three lines just above the numbers."""
    labels = [""] * dialect.width
    nearest = [line for line in header if re.search(r"[^\W_]", line)]
    used = 0
    lines = nearest[:-13:-1]
    rows = [_label_cells(line.lstrip("#%/ "), dialect) for line in lines]
    if len(rows) > 2 and rows[0] and rows[2] and _are_units(rows[1]) and not all(rows[0]):
        lines, rows = lines[1:], rows[1:]  # remarks on some columns, under their units
    for line, cells in zip(lines, rows, strict=True):
        if cells:
            labels = [f"{cell} {label}".strip() for cell, label in zip(cells, labels, strict=True)]
            used += 1
        if used == 3 or (used and not cells) or not (cells or line.lstrip().startswith(("#", "%"))):
            break
        if cells and not _are_units(cells):
            break  # names have been found, and lines above them are not labels
    return [labels[column] for column in dialect.decimals]


def _are_units(cells: list[str] | None) -> bool:
    return bool(cells and all(unit_named(c) or not c or c[0] in "([-" for c in cells))


def _label_cells(line: str, dialect: Dialect) -> list[str] | None:
    if re.search(r"[:=]", re.sub(r"[(\[].*?[)\]]", "", line)) and not _is_tabular(line, dialect):
        return None
    width = dialect.width + (dialect.width == 1)  # results may stand beside the labels
    for separator in dict.fromkeys([dialect.separator, *SEPARATORS]):
        options = [split_cells(line, separator)]
        if separator == " ":
            options = [re.split(r"\s{2,}", line.strip()), _units_attached(options[0]), options[0]]
        for cells in options:
            fits = len(cells) == dialect.width or (
                separator == dialect.separator != " " and len(cells) > 1
            )
            is_setting = len(cells) < 8 and any(to_number(c) is not None for c in cells[:width])
            if fits and not is_setting and not is_missing(cells[0]):
                return [*cells, *[""] * dialect.width][: dialect.width]
    return None


def _is_tabular(line: str, dialect: Dialect) -> bool:
    """Whether a line with a colon has labels, as "X:mm,Z:um" has, and is not a setting."""
    cells = split_cells(line, dialect.separator)
    is_labels = all(
        re.fullmatch(r"[^\s:=]*(?:[:=] ?[\w.]*)?(?: [(\[]\S+)?", cell) for cell in cells
    )
    return (
        is_labels
        and len(cells) == dialect.width
        and not settings_in([line]).keys() - {"height", "profile"}
    )


def _units_attached(words: list[str]) -> list[str]:
    """ "X (mm) Z in µm" is two labels."""
    labels: list[str] = []
    for word in words:
        if labels and (word[:1] in "([/" or word == "in" or unit_named(word)):
            labels[-1] += f" {word}"
        else:
            labels.append(word)
    return labels
