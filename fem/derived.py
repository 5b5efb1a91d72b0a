"""Properties that are also fields of a dataclass, so that ``asdict`` and ``replace`` know them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, eq=False, kw_only=True)
class WithDerived:
    """The base of a dataclass that has ``derived`` fields."""

    _computed: dict[str, Any] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        # ``replace`` hands on every field. One that was only computed is computed anew.
        for name, value in self._computed.items():
            if name in vars(self) and vars(self)[name] is value:
                del vars(self)[name]
        vars(self)["_computed"] = {}


class _Derived:
    def __init__(self, compute: Callable[[Any], Any]) -> None:
        self.compute = compute

    def __set_name__(self, owner: type, name: str) -> None:
        self.name = name

    def __get__(self, instance: WithDerived | None, owner: type) -> Any:
        if instance is None:  # The dataclass asks for the field's default.
            return self
        if self.name in vars(instance):
            return vars(instance)[self.name]
        if self.name not in instance._computed:
            instance._computed[self.name] = self.compute(instance)
        return instance._computed[self.name]

    def __set__(self, instance: WithDerived, value: Any) -> None:
        if not isinstance(value, _Derived):
            vars(instance)[self.name] = value


def derived(compute: Callable[[Any], Any]) -> Any:
    """The default of a field that is computed from its instance on first use, unless given."""
    return _Derived(compute)
