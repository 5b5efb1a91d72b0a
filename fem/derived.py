"""A property that is also a field of its dataclass, so that ``asdict`` and ``replace`` know it."""

from collections.abc import Callable
from typing import Any


class _Derived:
    def __init__(self, compute: Callable[[Any], Any]) -> None:
        self.compute = compute

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, instance: Any, owner: type) -> Any:
        if instance is None:  # The dataclass asks for the field's default.
            return self
        if self.name not in vars(instance):
            vars(instance)[self.name] = self.compute(instance)
        return vars(instance)[self.name]

    def __set__(self, instance: Any, value: Any) -> None:
        if not isinstance(value, _Derived):
            vars(instance)[self.name] = value


def derived(compute: Callable[[Any], Any]) -> Any:
    """The default of a field that is computed from its instance on first use, unless given."""
    return _Derived(compute)
