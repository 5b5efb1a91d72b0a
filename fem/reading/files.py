"""A file's bytes, the limits on what is read, and refusals that name their place."""

import gzip
import io
import stat
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fem.errors import InputError

MAX_FILE_BYTES = 500_000_000
MAX_POINTS = 10_000_000  # in one trace; also the most lines in a text file
MAX_VALUES = 100_000_000  # in one map or array


def read_bytes(path: Path) -> bytes:
    """Unpacked, if it is a gzip file."""
    try:
        status = path.stat()
        if stat.S_ISDIR(status.st_mode):
            raise InputError("This is a folder. Give the path of a file.")
        require_at_most(status.st_size, MAX_FILE_BYTES, "bytes")
        with path.open("rb") as file:  # a pipe has no size to check beforehand
            data = file.read() if stat.S_ISREG(status.st_mode) else file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{error.strerror}. Check the path.") from error
    if data.startswith(b"\x1f\x8b"):
        with parsing("gzip"), gzip.open(io.BytesIO(data)) as packed:
            data = packed.read(MAX_FILE_BYTES + 1)
    require_at_most(len(data), MAX_FILE_BYTES, "bytes or more")
    if not data.strip():
        raise InputError("The file is empty. Export it again.")
    return data


def require_at_most(count: int, limit: int, things: str) -> None:
    if count > limit:
        raise InputError(
            f"It holds {count:,} {things}, and the limit is {limit:,}. Export a smaller part."
        )


@contextmanager
def naming(place: object, short_name: str = "") -> Iterator[None]:
    """Put the file's path ahead of any refusal, in place of the name that a surface gives it."""
    try:
        yield
    except InputError as error:
        cause = str(error).removeprefix(f"{short_name}: ")
        raise InputError(f"{place}: {cause}") from error


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Refuse a file on which another library's parser fails, whatever that parser raises.

    Only a broken archive proves damage. Any other failure may be the parser's own shortcoming.
    """
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = str(error).strip().split("\n")[0][:200] or type(error).__name__
        verdict = (
            "It is damaged or cut short"
            if isinstance(error, zipfile.BadZipFile | gzip.BadGzipFile | zlib.error | EOFError)
            else "It may be cut short, or be a variant that roughkt does not know"
        )
        raise InputError(
            f"It cannot be read as {kind} ({cause}). {verdict}: export it again, or as CSV."
        ) from error
