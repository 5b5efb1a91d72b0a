"""What commands print: results to standard output, and all else to standard error."""

import codecs
import io
import json
import math
import sys
import time
import unicodedata
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any

from fem.writing import BackupWarning, legible
from pipeline.display import Tabled

QUIET_S, TICK_S = 2.0, 5.0  # before the first line of progress, and between lines

# For a console whose code page lacks them.
SPELLED = {
    **{"µ": "u", "μ": "u", "±": "+/-", "−": "-", "–": "-", "—": "-", "×": "x", "·": "*"},
    **{"²": "^2", "³": "^3", "⁴": "^4", "°": " deg", "…": "...", "√": "sqrt", "∞": "inf"},
    **{"≤": "<=", "≥": ">=", "≈": "~", "→": "->", "“": '"', "”": '"', "‘": "'", "’": "'"},
    "λ": "lambda",
}


@dataclass
class _State:
    told: list[str] = field(default_factory=list)  # warnings that were printed before the result
    is_stdout_taken: bool = False


state = _State()


@contextmanager
def attached() -> Iterator[None]:
    """For the length of one command: any letter can be printed, and backups are reported."""
    codecs.register_error("roughkt", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="roughkt")
    state.told, state.is_stdout_taken = [], False
    usual = warnings.showwarning

    def report(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if category is BackupWarning:
            warn_at_once([str(message)])
        else:
            usual(message, category, *place, **more)

    with warnings.catch_warnings(action="always", category=BackupWarning):
        warnings.showwarning = report
        yield


def show(result: Mapping[str, Any], text: str, *, as_json: bool) -> None:
    """Print a result as one JSON object or as text, and its ``warnings`` in either case."""
    own = result.get("warnings", ())
    warn(message for message in own if message not in state.told)
    if more := [message for message in state.told if message not in own]:
        result = {**result, "warnings": [*own, *more]}
    file = sys.stderr if state.is_stdout_taken else sys.stdout
    print(to_json(result) if as_json else legible(text), file=file, flush=True)


def present(value: Tabled, *, as_json: bool, **more: Any) -> None:
    """``show`` a value, with any ``more`` keys in its JSON."""
    show(value.summary() | more, value.text(), as_json=as_json)


def announce(surface: Any) -> None:
    """Print what was read and done, to standard error."""
    inform("\n  ".join([f"Read {surface.name}", *surface.notes]))


def ticker() -> Callable[[str], None]:
    """For a solver's ``progress``: a long solve tells of a step now and then."""
    start = time.monotonic()
    due = start + QUIET_S

    def tick(step: str) -> None:
        nonlocal due
        if (now := time.monotonic()) >= due:
            inform(f"  {now - start:.0f} s: {step}")
            due = now + TICK_S

    return tick


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        inform(f"warning: {message}")


def warn_at_once(messages: Iterable[str]) -> None:
    """Warn ahead of the result. Its JSON lists the warnings, and they are not printed again."""
    for message in messages:
        state.told.append(message)
        warn([message])


def inform(message: str) -> None:
    print(legible(message), file=sys.stderr)


def to_json(value: Any) -> str:
    """Strict JSON: NaN and infinity become null."""
    return json.dumps(_plain(value), indent=2, allow_nan=False)


def _plain(value: Any) -> Any:
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {legible(key): _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    return value if value is None or isinstance(value, int) else legible(value)


def _spell(error: UnicodeError) -> tuple[bytes, int]:
    assert isinstance(error, UnicodeEncodeError)
    letters = legible(error.object[error.start : error.end])
    return "".join(map(_spelled, letters)).encode("ascii", "replace"), error.end


def _spelled(letter: str) -> str:
    name = unicodedata.name(letter, "")
    if letter not in SPELLED and name.startswith(("GREEK SMALL LETTER", "GREEK CAPITAL LETTER")):
        return name.split()[3].lower() if "SMALL" in name else name.split()[3].title()
    parts = unicodedata.normalize("NFKD", letter)
    return SPELLED.get(letter) or "".join(part for part in parts if not unicodedata.combining(part))
