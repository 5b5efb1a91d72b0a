"""Add today's public names, arguments, flags and JSON keys to the record of what is promised.

Usage: python scripts/record_api.py

Run it before a release. It never takes anything out, and tests/test_released.py fails when
something in the record has gone.
"""

import argparse
import dataclasses
import inspect
import io
import json
import shlex
from collections.abc import Iterator
from contextlib import chdir, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import fem
import pipeline
import surrogate
from pipeline.cli import build_parser, main

ROOT = Path(__file__).resolve().parents[1]
RECORD = ROOT / "tests" / "released.json"
PACKAGES = {package.__name__: package for package in (fem, surrogate, pipeline)}
# The classes that users call. The others are results, whose attributes alone are promised.
BUILT_BY_USERS = {
    *("Profile", "Contour", "HeightMap", "Shaft", "RoughShaft", "Material"),
    *("GibbsPowerLaw", "GibbsLogLinear", "NeuralNetwork", "MultipleRegression"),
    *("Prior", "CyclicLoad", "Kinetics"),
}
# What results show to the shared path, and the solvers' own state. These are not promised.
INTERNAL = {
    *("body", "body_rows", "body_summary", "deck_notes", "place_text", "surface_table"),
    *("viewer_mesh", "hot_spot_point", "near_hot_spot", "maximum", "maxima", "notches"),
    *("displacement", "surface_stress"),
}
SN_TABLE = "stress_mpa,cycles,runout\n" + "".join(
    f"{stress},{factor * 1e22 / stress**7:.0f},no\n"
    for stress in (160, 190, 220, 260)
    for factor in (0.7, 1, 1.4)
)


def signature(function: Any) -> list[str]:
    """Each parameter as ``name``, or ``*name`` if it is a keyword only, and its ``=default``."""
    found = []
    for each in inspect.signature(function).parameters.values():
        if each.kind not in (each.VAR_POSITIONAL, each.VAR_KEYWORD) and each.name != "self":
            is_plain = isinstance(each.default, int | float | str | None)
            default = (
                f"={each.default!r}" if is_plain else "=..." * (each.default is not each.empty)
            )
            found.append("*" * (each.kind is each.KEYWORD_ONLY) + each.name + default)
    return found


def attributes(kind: type) -> list[str]:
    """Those that roughkt defines, and not those of a base such as ``tuple`` or an estimator."""
    ours = [base for base in kind.__mro__ if base.__module__.partition(".")[0] in PACKAGES]
    names = [name for base in ours for name in vars(base)]
    names += (
        [each.name for each in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    )
    hidden = INTERNAL if issubclass(kind, fem.Result) else set()
    return sorted({name for name in names if not name.startswith(("_", "set_"))} - hidden)


def fields(kind: type) -> list[str]:
    """Those of the attributes that ``dataclasses.asdict`` and ``replace`` know."""
    return [each.name for each in dataclasses.fields(kind) if each.name in attributes(kind)]


def public_api() -> dict[str, dict[str, list[str]]]:
    parts = "signatures", "attributes", "fields", "tuples"
    found: dict[str, dict[str, list[str]]] = {part: {} for part in parts}
    for prefix, package in PACKAGES.items():
        for name in package.__all__:
            value, path = getattr(package, name), f"{prefix}.{name}"
            if not inspect.isclass(value) or name in BUILT_BY_USERS:
                found["signatures"][path] = signature(value)
            if inspect.isclass(value):
                found["attributes"][path] = attributes(value)
                for method in attributes(value):
                    member = getattr(value, method, None)
                    if inspect.isfunction(member) or inspect.ismethod(member):
                        found["signatures"][f"{path}.{method}"] = signature(member)
                if dataclasses.is_dataclass(value):
                    found["fields"][path] = fields(value)
                if hasattr(value, "_fields"):
                    found["tuples"][path] = list(value._fields)
    return found


def flags(parser: argparse.ArgumentParser, command: str = "roughkt") -> dict[str, list[str]]:
    """Each command's options, and each choice as ``--option choice``."""
    found: dict[str, list[str]] = {command: []}
    for action in parser._actions:
        if isinstance(action.choices, dict) and isinstance(action, argparse._SubParsersAction):
            for name, child in action.choices.items():
                found |= flags(child, f"{command} {name}")
        else:
            for option in action.option_strings:
                found[command] += [option, *(f"{option} {each}" for each in action.choices or ())]
    return found


def json_keys(commands: list[str], folder: Path) -> dict[str, list[str]]:
    """Run the commands in order, for later ones read what earlier ones wrote."""
    (folder / "tests.csv").write_text(SN_TABLE)
    (folder / "run-outs.csv").write_text(SN_TABLE + "140,1e7,yes\n140,8e6,no\n120,1e7,yes\n")
    (folder / "table.csv").write_bytes((ROOT / "results/default/dataset.csv").read_bytes())
    found = {}
    for command in commands:
        out, messages = io.StringIO(), io.StringIO()
        with chdir(folder), redirect_stdout(out), redirect_stderr(messages), suppress(SystemExit):
            main([*shlex.split(command), "--json"])
        if not out.getvalue():
            raise RuntimeError(f"`roughkt {command}` printed no result. {messages.getvalue()}")
        found[command] = sorted(set(_keys(json.loads(out.getvalue()))))
    return found


def _keys(value: Any, path: str = "") -> Iterator[str]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield path + key
            yield from _keys(item, f"{path}{key}.")
    elif isinstance(value, list):
        for item in value:
            yield from _keys(item, path)


def update() -> None:
    """To record another command's keys, add it to the record's ``json`` with an empty list."""
    record = json.loads(RECORD.read_text(encoding="utf-8"))
    with TemporaryDirectory() as folder:
        keys = json_keys(list(record["json"]), Path(folder))
    for part, today in (public_api() | {"flags": flags(build_parser()), "json": keys}).items():
        for name, items in today.items():
            kept = record.setdefault(part, {}).setdefault(name, [])
            known = {item.partition("=")[0].lstrip("*") for item in kept}
            if part == "signatures" and kept:  # a new parameter is promised by name, not by place
                items = ["*" + item.lstrip("*") for item in items]
            kept += [item for item in items if item.partition("=")[0].lstrip("*") not in known]
    parts = (
        f'"{part}": {{\n'
        + ",\n".join(f" {json.dumps(name)}: {json.dumps(items)}" for name, items in named.items())
        for part, named in record.items()
    )
    RECORD.write_text("{\n" + "\n},\n".join(parts) + "\n}\n}\n", encoding="utf-8")


if __name__ == "__main__":
    update()
