"""The parser of every command. Where an option is given twice, argparse alone keeps the last."""

import argparse
from typing import Any

from pipeline import console

# Two loads would be taken to act together. For any other option, a script may overrule itself.
NEVER_TWICE = ("load",)


class Parser(argparse.ArgumentParser):
    """Its commands and its groups of options inherit the rule for repeats."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self.register("action", None, _Store)
        self.register("action", "store", _Store)
        self.already_given: set[str] = set()

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        self.already_given.clear()
        return super().parse_known_args(args, namespace)


class _Store(argparse.Action):
    """A repeat adds to an option that takes a list. Any other repeat warns or is refused."""

    def __call__(self, parser: Any, arguments: Any, value: Any, option: str | None = None) -> None:
        if self.dest in parser.already_given:
            value = self._joined(getattr(arguments, self.dest), value, option)
        parser.already_given.add(self.dest)
        setattr(arguments, self.dest, value)

    def _joined(self, earlier: Any, value: Any, option: str | None) -> Any:
        if value == earlier:
            return value
        # An empty list stands for "the usual values" or "all", to which nothing can be added.
        if self.nargs in ("+", "*") and earlier and value:
            return [*earlier, *(each for each in value if each not in earlier)]
        both = f"given twice, as {_spelled(earlier)} and as {_spelled(value)}"
        if self.dest in NEVER_TWICE:
            raise argparse.ArgumentError(self, f"{both}; keep one, or run the command for each")
        console.warn_at_once([f"{option} is {both}. The last is used."])
        return value


def _spelled(value: Any) -> str:
    if isinstance(value, list):
        return " ".join(map(_spelled, value)) or "its default"
    if value == slice(None):
        return "all"
    if isinstance(value, slice):
        return f"{value.start or ''}:{value.stop or ''}" + f":{value.step}" * bool(value.step)
    return f"{value:.12g}" if isinstance(value, float) else "none" if value is None else str(value)
