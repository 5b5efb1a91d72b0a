"""Pieces of argument parsing that every command uses."""

import argparse
import math
import re
from collections.abc import Callable, Iterable
from typing import Any, TypeAlias

from pipeline import console
from pipeline.errors import InputError

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"
Handler: TypeAlias = Callable[[argparse.Namespace], int]


def add_command(
    commands: Commands, name: str, handler: Handler, summary: str
) -> argparse.ArgumentParser:
    """Add a command with ``--json``. Its handler returns the exit status."""
    parser = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    parser.set_defaults(handler=handler)
    parser._negative_number_matcher = re.compile(r"-\.?\d")  # argparse takes -5e1 for an option
    return parser


def finite(text: str) -> float:
    if not math.isfinite(value := _number(text)):
        raise argparse.ArgumentTypeError(f"got {text!r}; give a number")
    return value


def positive(text: str) -> float:
    if not 0 < (value := _number(text)) < math.inf:
        raise argparse.ArgumentTypeError(f"got {text!r}; give a number above zero")
    return value


def whole_number(least: int, most: int | None = None) -> Callable[[str], int]:
    span = f"from {least} up" if most is None else f"from {least} to {most:,}"

    def parse(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= (most or math.inf):
            raise argparse.ArgumentTypeError(f"got {text!r}; give a whole number {span}")
        return int(text)

    return parse


def given(arguments: argparse.Namespace, names: Iterable[str]) -> dict[str, Any]:
    """The options that the user gave, among those of ``names`` that the command has."""
    values = {name: getattr(arguments, name, None) for name in names}
    return {name: v for name, v in values.items() if v not in (None, "auto") and v is not False}


def refuse(arguments: argparse.Namespace, names: Iterable[str], reason: str) -> None:
    """An option that would be ignored is a mistake, and its user should hear of it."""
    if options := _flags(arguments, names):
        raise InputError(f"{reason}. Leave out {options}.")


def warn_of_unused(arguments: argparse.Namespace, names: Iterable[str], reason: str) -> None:
    """For options that do no harm, so that a command line which has them still runs."""
    if options := _flags(arguments, names):
        console.warn_at_once([f"{reason}, and ignores {options}."])


def _flags(arguments: argparse.Namespace, names: Iterable[str]) -> str:
    return " and ".join(f"--{name.replace('_', '-')}" for name in given(arguments, names))


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan
