"""Keys of a generated surface that its other keys leave without effect."""

import math
from collections.abc import Container, Mapping
from typing import Any

# All that the rules below read.
DECIDING = (
    *("longest_um", "shortest_um", "rolloff_um", "length_um", "width_um"),
    *("anisotropy", "noise_ra_um", "noise_sa_um"),
)


def idle_keys(values: Mapping[str, Any], given: Container[str]) -> dict[str, str]:
    """Each of the ``given`` keys that changes nothing, and why. ``values`` has defaults too."""
    idle = {}
    if "longest_um" in values:
        size_um = max(values["length_um"], values.get("width_um") or 0)
        longest_um, rolloff_um = min(values["longest_um"], size_um), values.get("rolloff_um")
        if values["longest_um"] > size_um:
            idle["longest_um"] = f"no wave is longer than the surface's {size_um:g} µm"
        if rolloff_um and rolloff_um >= longest_um:
            idle["rolloff_um"] = f"no wave is longer than {longest_um:g} µm"
        if (rolloff_um or math.inf) <= values["shortest_um"]:
            idle["hurst"] = f"a roll-off at {rolloff_um:g} µm leaves the whole spectrum flat"
    if values.get("anisotropy") == 1:
        idle["lay_deg"] = "a map with an anisotropy of 1 has no lay"
    without_noise = "it shapes the added roughness, and there is none"
    if values.get("noise_ra_um") == 0:  # the shortest wave still rounds a turned profile's crests
        idle |= dict.fromkeys(("hurst", "longest_um"), without_noise)
    if values.get("noise_sa_um") == 0:
        idle |= dict.fromkeys(("hurst", "shortest_um", "longest_um"), without_noise)
    return {name: reason for name, reason in idle.items() if name in given}
