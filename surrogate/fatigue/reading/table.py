"""A table of fatigue results, headed as its author chose, as checked tests in MPa and cycles."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from surrogate.arrays import Flags, Floats, Table
from surrogate.errors import InputError
from surrogate.fatigue.load import FREQUENCY_HZ, TEMPERATURE_K, CyclicLoad
from surrogate.fatigue.reading import outcomes, statements, stresses
from surrogate.fatigue.reading.headers import Header
from surrogate.fatigue.reading.lives import lives
from surrogate.fatigue.reading.sheet import Sheet
from surrogate.fatigue.specimens import FatigueTests, fatigue_tests

ROWS_NAMED = 10
SECONDS_PER_UNIT = {"": 1.0, "s": 1.0, "sec": 1.0, "ms": 1e-3, "min": 60.0, "h": 3600.0}
# Each unit's scale and offset.
HZ_FROM = {"": (1, 0), "hz": (1, 0), "1/s": (1, 0), "khz": (1e3, 0), "rpm": (1 / 60, 0)}
KELVIN_FROM = {"k": (1, 0), "c": (1, 273.15), "f": (5 / 9, 459.67 * 5 / 9)}
CONDITIONS: dict[str, tuple[Mapping[str, tuple[float, float]], float, str]] = {
    "frequency": (HZ_FROM, FREQUENCY_HZ, "Hz"),
    "temperature": (KELVIN_FROM, TEMPERATURE_K, "K"),
}


def read_fatigue_tests(
    table: Table,
    *,
    stress_unit: str | None = None,
    ratio: float | None = None,
    mean_mpa: float | None = None,
    runout_at: float | None = None,
    frequency_hz: float | None = None,
    temperature_k: float | None = None,
    columns: Mapping[str, str | int] | None = None,
    stress_kind: str | None = None,
    cycles_scale: float | str | None = None,
    runout_values: Sequence[object] = (),
    shear: bool | None = None,
) -> FatigueTests:
    """Find the stress, the cycles and the run-outs among named columns.

    The keywords say outright what the headers, and the table's ``titles``, do not. ``columns``
    names the column of "stress", "cycles", "runout", "ratio", "mean" or "minimum". ``stress_kind``
    is "amplitude", "range" or "maximum". ``cycles_scale`` is the cycles for each count, or "log10".
    Run-outs reached ``runout_at`` cycles, or are marked by one of ``runout_values``. ``shear``
    says that the tests were in torsion. The result's ``notes`` say how each column was taken.

    A plain array needs ``columns``, by their numbers from 1. Tests that were wholly in compression
    are set aside, with a warning.
    """
    sheet = Sheet(table, columns)
    stress = sheet.take("stress", *filter(None, [stress_kind]), *stresses.KINDS, "stress")
    if stress is None:
        raise sheet.missing("stress", "Head one stress amplitude, or give --stress-column.")
    count = sheet.take("cycles", "cycles", "reversals")
    if count is None:
        raise sheet.missing("number of cycles", "Head one cycles, or give --cycles-column.")
    outcome = sheet.take("runout", "runout", "failed", "outcome")
    outcomes.merge_runout_lives(sheet, count, outcome)
    sheet.drop_rows_without(stress, count)
    if not len(sheet.columns[count.text]):
        raise InputError("There are no tests. Give one row for each specimen.")

    unit = stresses.stress_unit(sheet, stress, stress_unit)
    amplitude, mean = stresses.amplitudes_and_means(
        sheet, (stress, count), unit, stress_kind, ratio, mean_mpa
    )
    in_tension = _in_tension(sheet, amplitude)
    values = [runout_values] if isinstance(runout_values, str) else [*map(str, runout_values)]
    cells, marked = outcomes.split_marks(sheet, count, values)
    cycles = lives(sheet, count, cells, cycles_scale)
    # Rows in compression are dropped last, so that a complaint has the table's own row number.
    tests = fatigue_tests(
        np.where(in_tension, amplitude, 1.0),
        cycles,
        outcomes.runouts(sheet, count, outcome, cycles, marked, runout_at, values),
        mean_mpa=np.where(in_tension, mean, 0.0),
        frequency_hz=_condition(sheet, "frequency", frequency_hz),
        temperature_k=_condition(sheet, "temperature", temperature_k),
        shear=_is_shear(sheet, stress) if shear is None else shear,
    ).where(in_tension)
    if unused := [repr(header.text) for header in sheet.unused]:
        sheet.notes.append(f"not used: {', '.join(unused)}")
    return replace(tests, notes=tuple(sheet.notes), warnings=tuple(dict.fromkeys(sheet.warnings)))


def read_waveform(table: Table, temperature_k: float = TEMPERATURE_K) -> CyclicLoad:
    """One period of a load, from the columns time and stress."""
    sheet = Sheet(table)
    time, stress = sheet.take("time"), sheet.take("stress")
    if time is None or stress is None or time.unit not in SECONDS_PER_UNIT:
        raise sheet.missing("pair of time and stress", "Head them time (s) and stress (MPa).")
    if stress.is_force:
        raise InputError(f"Column {stress.text!r} is not in a known unit of stress. Give MPa.")
    titles = statements.plain(" ".join(sheet.titles))
    if (not time.unit and re.search(r"\b(ms|millisec|minutes|hours)", titles)) or (
        not stress.unit and statements.hints_at("unit of stress", titles)
    ):
        raise InputError(
            "A title names a unit. Put it in the header, as in time (ms), stress (ksi)."
        )
    seconds = sheet.numbers(time) * SECONDS_PER_UNIT[time.unit]
    mpa = stresses.in_mpa(sheet, stress, stresses.stress_unit(sheet, stress, None))
    return CyclicLoad.from_waveform(seconds, mpa, temperature_k)


def _in_tension(sheet: Sheet, amplitude: Floats) -> Flags:
    """The tests that the life models can take. The others have no amplitude, and draw a warning."""
    rows = np.flatnonzero(np.isnan(amplitude)) + 1
    why = "wholly in compression (R over 1, or a peak of zero or less)"
    if len(rows) == len(amplitude):
        raise InputError(
            f"Every test is {why}, and the life models need tension. Give tests with a tensile "
            "peak. If a column was wrongly taken for R, give --ratio-column none."
        )
    if rows.size:
        listed = ", ".join(map(str, rows[:ROWS_NAMED])) + ", …" * (len(rows) > ROWS_NAMED)
        sheet.warnings.append(
            f"{len(rows)} of {len(amplitude)} tests are {why}, and are set aside: row(s) {listed}. "
            "The life models need tension, and the curve says nothing of such loads."
        )
    return ~np.isnan(amplitude)


def _is_shear(sheet: Sheet, stress: Header) -> bool:
    if statements.hints_at("shear", stress.words):
        sheet.notes.append(f"{stress.text!r} is a shear stress")
        return True
    taken = "The stress is taken as a normal stress"
    remedy = "--test-load torsion or --test-load tension"
    for title in sheet.titles:
        if statements.hints_at("shear", statements.plain(title)):
            sheet.not_understood(title, "kind of stress", taken, remedy)
    return False


def _condition(sheet: Sheet, quantity: str, given: float | None) -> Floats | float:
    """A test condition. Basquin's curve needs none, so one that cannot be read only warns."""
    if given is not None:
        return given
    units, usual, symbol = CONDITIONS[quantity]
    header = sheet.take(quantity)
    if header is None:
        return usual
    try:
        scale, offset = units[re.sub("°|deg", "", header.unit)]
        return scale * sheet.numbers(header) + offset
    except (KeyError, InputError):
        sheet.warnings.append(
            f"Column {header.text!r} is not numbers in a known unit, so the {quantity} is taken as "
            f"{usual:g} {symbol}. Head it '{quantity} ({symbol})', with a number in every row."
        )
        return usual
