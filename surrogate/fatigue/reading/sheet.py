"""A table being read: which columns are still unused, and what there is to tell the user."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TypeVar

import numpy as np

from surrogate.arrays import Floats, Table
from surrogate.columns import as_rows, named_columns, numbers
from surrogate.errors import InputError
from surrogate.fatigue.reading import statements
from surrogate.fatigue.reading.headers import Header, parse_header
from surrogate.fatigue.reading.statements import MPA_PER_UNIT

ROLES = ("stress", "cycles", "runout", "ratio", "mean", "minimum")
FEW_VALUES = 4

Value = TypeVar("Value")


class Sheet:
    """``named`` gives the column of a role outright: by header, by number from 1, or "none"."""

    def __init__(self, table: Table, named: Mapping[str, str | int] | None = None) -> None:
        columns = named_columns(table)
        if columns is None and named:
            columns = {f"column {n}": cells for n, cells in enumerate(as_rows(table).T, 1)}
        if columns is None:
            raise InputError("The table has no headers. Name its columns stress and cycles.")
        if len({len(column) for column in columns.values()}) > 1:
            raise InputError("The columns differ in length. Give a value in every row.")
        self.columns = columns
        self.titles: list[str] = list(getattr(table, "titles", ()))
        self.unused = [parse_header(text) for text in columns]
        self.has_stress = any(header.unit in MPA_PER_UNIT for header in self.unused)
        self.named = {role: self._claim(role, name) for role, name in (named or {}).items()}
        self.notes: list[str] = []
        self.warnings: list[str] = list(getattr(table, "warnings", ()))

    def take(self, role: str, *quantities: str) -> Header | None:
        """The column named for ``role``, or else that of the first of ``quantities`` found."""
        if role in self.named:
            return self.named[role]
        usable = [header for header in self.unused if not (self.has_stress and header.is_force)]
        for quantity in quantities or (role,):
            found = [header for header in usable if header.quantity == quantity]
            if len(found) > 1:
                names = " and ".join(repr(header.text) for header in found)
                remedy = f"Choose with --{role}-column" if role in ROLES else "Remove all but one"
                raise InputError(f"{names} could each be the {quantity}. {remedy}.")
            if found:
                self.unused.remove(found[0])
                return found[0]
        return None

    def numbers(self, header: Header) -> Floats:
        return numbers(self.columns[header.text], repr(header.text))

    def drop_rows_without(self, *headers: Header) -> None:
        """Series that stand side by side differ in length, and leave the shorter ones blank."""
        blank = np.all([[*map(is_blank, self.columns[each.text])] for each in headers], axis=0)
        if blank.any() and not blank.all():
            self.columns = {name: column[~blank] for name, column in self.columns.items()}
            self.notes.append(f"{blank.sum()} rows with neither stress nor cycles are left out")

    def stated(
        self,
        matter: str,
        read: Callable[[str], set[Value]],
        option: str,
        *headers: Header,
        given: Value | None = None,
    ) -> Value | None:
        """What the caller gave, or else what the headers or else the titles state."""
        for texts in ([header.text for header in headers], self.titles):
            found = {value: text for text in texts for value in read(statements.plain(text))}
            if found and given is not None:
                for said in dict.fromkeys(text for value, text in found.items() if value != given):
                    self.warnings.append(f"{said!r} gives another {matter}. {option} stands.")
                return given
            if len(found) > 1:
                places = " and ".join(map(repr, dict.fromkeys(found.values())))
                raise InputError(
                    f"More than one {matter} is stated, in {places}. Give {option} if one holds "
                    "for all the rows, and otherwise a column of each row's own."
                )
            for value, text in found.items():
                self.notes.append(f"{text!r} gives the {matter}")
                return value
        return given

    def hinting(self, matter: str, *headers: Header) -> list[str]:
        """The titles, ``headers`` and unused columns that speak of a matter, yet state no value."""
        texts = {text: [text] for text in (*self.titles, *(header.text for header in headers))}
        for header in self.unused:
            cells = {cell for cell in self.columns[header.text] if isinstance(cell, str)}
            # A column of many different texts names the specimens.
            texts[header.text] = [header.text, *(cells if len(cells) <= FEW_VALUES else ())]
        return [
            name
            for name, said in texts.items()
            if any(
                statements.hints_at(matter, statements.without_statements(statements.plain(text)))
                for text in said
            )
        ]

    def not_understood(self, text: str, matter: str, taken: str, remedy: str) -> None:
        self.warnings.append(
            f"{text[:100]!r} may bear on the {matter}, and is not understood. {taken}. "
            f"To say otherwise, or to confirm it, give {remedy}."
        )

    def missing(self, what: str, remedy: str) -> InputError:
        names = ", ".join(name[:40] for name in list(self.columns)[:30])
        return InputError(f"No column gives the {what}: the header has {names}. {remedy}")

    def _claim(self, role: str, name: str | int) -> Header | None:
        if role not in ROLES:
            raise InputError(f"{role!r} is no role of a column. Use {', '.join(ROLES)}.")
        texts, name = list(self.columns), str(name)
        alike = [text for text in texts if text.casefold() == name.strip().casefold()]
        if name not in texts and len(alike) == 1:
            name = alike[0]
        elif name not in texts and name.isdecimal() and 0 < int(name) <= len(texts):
            name = texts[int(name) - 1]
        elif name not in texts and name.lower() == "none":
            return None
        elif name not in texts:
            raise self.missing(f"{role} as {name!r}", "Give one of those, or its number from 1.")
        header = parse_header(name)
        if header not in self.unused:
            raise InputError(f"Column {name!r} is named twice. Give each role its own column.")
        self.unused.remove(header)
        return replace(header, quantity=role) if role in ("ratio", "mean", "minimum") else header


def is_blank(cell: object) -> bool:
    return str(cell).strip().lower() in ("", "nan", "none", "<na>")
