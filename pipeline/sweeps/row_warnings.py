"""The warnings of many specimens, with each distinct one told once."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

SEPARATOR = " | "  # between the warnings in one cell
MOST_NAMED = 3


@dataclass
class _Alike:
    """Warnings that differ in their numbers at most. ``text`` is the first of them."""

    text: str
    names: list[str] = field(default_factory=list)
    count: int = 0
    has_other_numbers: bool = False

    def __str__(self) -> str:
        if self.count == 1:
            return f"{self.names[0]}: {self.text}"
        others = self.count - len(self.names)
        named = "; ".join(self.names) + f"; and {others:,} more" * bool(others)
        figures = " (The figures are those of the first.)" * self.has_other_numbers
        return f"{self.count:,} times ({named}): {self.text}{figures}"


def distinct_warnings(cells: Iterable[tuple[str, str]]) -> list[str]:
    """From each specimen's name and its cell of warnings. The commonest warning comes first."""
    found: dict[str, _Alike] = {}
    for name, cell in cells:
        for text in filter(None, str(cell).split(SEPARATOR)):
            alike = found.setdefault(without_numbers(text), _Alike(text))
            alike.count += 1
            alike.has_other_numbers |= text != alike.text
            if len(alike.names) < MOST_NAMED:
                alike.names.append(name)
    return [str(alike) for alike in sorted(found.values(), key=lambda alike: -alike.count)]


def without_numbers(warning: str) -> str:
    return re.sub(r"[-+−]?\d+([.,]\d+)*(e[-+]?\d+)?", "#", warning)


def name_of(row: Mapping[str, Any]) -> str:
    """A measured specimen goes by its file, and any other by its number."""
    if "file" not in row:
        return f"specimen {row['specimen']}"
    return row["file"] + (f", row {row['row']}" if "row" in row else "")
