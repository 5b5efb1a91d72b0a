"""The values and header fields of formats whose layout is fixed."""

import re

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError
from fem.reading.tables.cells import is_missing, to_number


def numbers(text: str, count: int | None = None) -> Floats:
    words = text.replace(",", ".").split()
    try:
        values = np.array(words, dtype=float)
    except ValueError:
        values = np.array([to_number(word) for word in words], dtype=float)
        for index in np.flatnonzero(np.isnan(values)):
            if not is_missing(words[index]):
                raise InputError(
                    f"Value {index + 1}, {words[index][:40]!r}, is not a number. Mend it."
                ) from None
    if count is not None and values.size != count:
        raise InputError(
            f"Its header promises {count:,} values, but it holds {values.size:,}. "
            "It may be cut short: export it again."
        )
    return values


def field(pattern: str, text: str, what: str) -> re.Match[str]:
    if found := re.search(pattern, text, re.MULTILINE):
        return found
    raise InputError(f"It lacks {what}. Export it again with its whole header, or as CSV.")
