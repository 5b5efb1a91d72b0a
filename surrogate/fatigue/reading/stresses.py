"""The amplitude and the mean stress of each test, from any two measures of its cycle."""

import re
from contextlib import suppress

import numpy as np

from surrogate.arrays import Floats
from surrogate.columns import numbers
from surrogate.errors import InputError
from surrogate.fatigue.load import MOST_PLAUSIBLE_MPA, mean_per_amplitude
from surrogate.fatigue.reading import statements
from surrogate.fatigue.reading.headers import Header
from surrogate.fatigue.reading.levels import check_levels
from surrogate.fatigue.reading.sheet import FEW_VALUES, Sheet
from surrogate.fatigue.reading.statements import MPA_PER_UNIT, plain

KINDS = ("amplitude", "range", "maximum")
# Each measure of a cycle, as multiples of its amplitude and of its mean.
WEIGHTS = {
    "amplitude": (1, 0),
    "range": (2, 0),
    "maximum": (1, 1),
    "minimum": (-1, 1),
    "mean": (0, 1),
}
# Columns that repeat each other may differ by this share of the peak stress, as rounded ones do.
ROUNDING = 0.02
# Columns in a unit of stress that describe the material, and not the cycle.
PROPERTIES = r"strength|yield|\buts\b|modulus|^e\b|\br ?(m|e|p)|festigkeit|\bs ?(u|ut|y)\b|ultimate"


def stress_unit(sheet: Sheet, header: Header, given: str | None) -> str:
    """The unit of the stress columns whose headers give none."""
    if given is not None and given.lower() not in MPA_PER_UNIT:
        raise InputError(f"{given!r} is not a unit of stress. Use MPa, GPa, Pa, ksi or psi.")
    if header.unit in MPA_PER_UNIT:
        if given and MPA_PER_UNIT[given.lower()] != MPA_PER_UNIT[header.unit]:
            raise InputError(f"Column {header.text!r} is not in {given}. Leave the unit out.")
        return header.unit
    if header.unit and not (given and "stress" in sheet.named):
        raise InputError(
            f"Column {header.text!r} is not in a known unit of stress. Give the nominal stress in "
            "MPa, GPa, Pa, ksi or psi. If it is that, give --stress-column and --stress-unit."
        )
    option = "--stress-unit"
    unit = sheet.stated("unit", statements.stress_units, option, given=given and given.lower())
    check_levels(sheet, header, has_unit=unit is not None)
    if unit is None:
        for text in sheet.hinting("unit of stress"):
            sheet.not_understood(text, "unit of stress", "It is taken as MPa", option)
    return unit or "mpa"


def in_mpa(sheet: Sheet, header: Header, unit: str) -> Floats:
    values = sheet.numbers(header) * MPA_PER_UNIT.get(header.unit, MPA_PER_UNIT[unit])
    if (np.abs(values) > MOST_PLAUSIBLE_MPA).any():
        raise InputError(
            f"Column {header.text!r} reaches {np.abs(values).max():g} MPa, which no material "
            "bears. Check that it holds stress, and give its unit, as in 'stress (psi)'."
        )
    return values


def amplitudes_and_means(
    sheet: Sheet,
    headers: tuple[Header, Header],
    unit: str,
    given_kind: str | None,
    ratio: float | None,
    mean_mpa: float | None,
) -> tuple[Floats, Floats]:
    """``headers`` are those of the stress and of the cycles, either of which may state R.

    Both results are NaN for a test that was wholly in compression.
    """
    first = headers[0]
    kind = _kind(sheet, first, given_kind)
    shown = unit.replace("pa", "Pa").replace("mP", "MP").replace("gP", "GP")
    sheet.notes.append(f"{first.text!r} is the stress {kind or 'amplitude'}, in {shown}")
    other_kind, other = _second_column(sheet, kind, unit, (ratio, mean_mpa) != (None, None)) or (
        _second_statement(sheet, headers, kind, ratio, mean_mpa)
    )
    values = in_mpa(sheet, first, unit)
    # Two linear equations in the amplitude and the mean. A ratio says that one sum of them is zero.
    a, m = WEIGHTS[kind or "amplitude"]
    b, n, total = (other, -1, 0) if other_kind == "ratio" else (*WEIGHTS[other_kind], other)
    determinant = a * n - m * b
    amplitude, mean = (values * n - m * total) / determinant, (a * total - b * values) / determinant
    is_compressed = (amplitude > 0) & (amplitude + mean <= 0)
    amplitude, mean = np.where(is_compressed, np.nan, (amplitude, mean))
    if kind is None and np.any(np.nan_to_num(mean)):
        sheet.warnings.append(
            f"{first.text!r} is taken as the amplitude, but tests with a mean stress are as often "
            "listed by their maximum. Say which with --stress-kind."
        )
    _compare_unused(sheet, unit, amplitude, mean)
    return amplitude, mean


def _kind(sheet: Sheet, header: Header, given: str | None) -> str | None:
    if given is not None:
        if given not in KINDS:
            raise InputError(f"{given!r} is no kind of stress. Use {', '.join(KINDS)}.")
        return given
    kind = header.quantity if header.quantity in KINDS else None
    if kind is None:
        kind = sheet.stated("kind of stress", statements.stress_kinds, "--stress-kind")
        doubtful = header.unknown_words or kind not in (None, "amplitude")
    else:
        doubtful = header.unknown_words
    if doubtful:
        sheet.warnings.append(
            f"{header.text!r} does not say plainly what it holds, and is taken as the stress "
            f"{kind or 'amplitude'}. To say otherwise, or to confirm it, give --stress-kind."
        )
    return kind


def _second_column(
    sheet: Sheet, kind: str | None, unit: str, is_given: bool
) -> tuple[str, Floats] | None:
    """What places the cycle beside its size. A ratio is returned as the mean per amplitude."""
    roles = ["mean", "ratio", "minimum", *(["amplitude", "range"], ["maximum"])[kind != "maximum"]]
    roles.sort(key=lambda role: role not in sheet.named)
    header = next(filter(None, map(sheet.take, roles)), None)
    if header is None:
        return None
    if is_given:
        raise InputError(
            f"Column {header.text!r} already sets the mean stress. Give no ratio or mean beside it."
        )
    sheet.notes.append(f"{header.text!r} sets the mean stress")
    if header.quantity == "ratio":
        return "ratio", _means_per_amplitude(sheet, header)
    if header.is_force:
        raise InputError(f"Column {header.text!r} is not in a known unit of stress. Give MPa.")
    return str(header.quantity), in_mpa(sheet, header, unit)


def _means_per_amplitude(sheet: Sheet, header: Header) -> Floats:
    """From a column of R. Wholly compressive cycles, whose R is over 1 or infinite, give NaN."""
    cells = sheet.columns[header.text]
    is_infinite = np.array([cell in (np.inf, -np.inf) for cell in cells.tolist()])
    ratios = numbers(np.where(is_infinite, 0, cells.astype(object)), repr(header.text))
    ratios /= 100 if header.unit == "%" else 1
    if (steady := np.flatnonzero(ratios == 1)).size:
        raise InputError(
            f"Row {steady[0] + 1} of {header.text!r} is R = 1, a load that does not cycle. Remove "
            "the row, or if the column is no stress ratio, give --ratio-column none."
        )
    is_compressed = is_infinite | (ratios > 1)
    means = [*map(mean_per_amplitude, np.where(is_compressed, 0, ratios))]
    return np.where(is_compressed, np.nan, means)


def _second_statement(
    sheet: Sheet,
    headers: tuple[Header, Header],
    kind: str | None,
    ratio: float | None,
    mean_mpa: float | None,
) -> tuple[str, float]:
    """The same from the caller, a header or a title. Without any, the tests are fully reversed."""
    if ratio is not None and mean_mpa is not None:
        raise InputError("The stress ratio and the mean stress say the same. Give only one.")
    is_given = (ratio, mean_mpa) != (None, None)
    if mean_mpa is None:
        ratio = sheet.stated("stress ratio", statements.ratios, "--ratio", *headers, given=ratio)
    if ratio is None:
        mean_mpa = sheet.stated("mean", statements.means_mpa, "--mean", *headers, given=mean_mpa)
    taken = f"R = {-1 if ratio is None else ratio:g}"
    taken = taken if mean_mpa is None else f"a mean stress of {mean_mpa:g} MPa"
    sheet.notes.append(f"the tests are taken to be at {taken}")
    if not is_given:
        assumed = (ratio, mean_mpa) == (None, None)
        is_tensile = not assumed and ratio != -1
        if not _warn_of_ratio(sheet, headers, taken, is_tensile) and assumed and kind == "maximum":
            sheet.warnings.append(
                f"{headers[0].text!r} is a maximum, and nothing gives the stress ratio, so the "
                "tests are taken as fully reversed. Give --ratio, such as 0.1 or -1."
            )
    if mean_mpa is not None:
        return "mean", mean_mpa
    return "ratio", mean_per_amplitude(-1 if ratio is None else ratio)


def _warn_of_ratio(
    sheet: Sheet, headers: tuple[Header, Header], taken: str, is_tensile: bool
) -> bool:
    """Warn of whatever else seems to place the cycle: words, a ratio or a second stress."""
    suspects = sheet.hinting("stress ratio", *headers)
    if not is_tensile:
        suspects += sheet.hinting("tensile mean", *headers)
    for header in sheet.unused:
        cells = {plain(str(cell)) for cell in sheet.columns[header.text]}
        is_stress = header.quantity is None and header.unit in MPA_PER_UNIT
        if (
            header.quantity in ("mean", "minimum", "ratio")
            or statements.ratios(" ; ".join([plain(header.text), *cells]))
            or (len(cells) <= FEW_VALUES and header.unit in ("", "-") and _could_be_ratios(cells))
            or (is_stress and not re.search(PROPERTIES, header.words))
        ):
            suspects.append(header.text)
    for text in suspects:
        remedy = "--ratio, --mean, --ratio-column or --mean-column"
        sheet.not_understood(text, "stress ratio", f"The tests are taken to be at {taken}", remedy)
    return bool(suspects)


def _could_be_ratios(cells: set[str]) -> bool:
    return all(re.fullmatch(r"-1([.,]0+)?|-?0?[.,]\d+|0", cell) for cell in cells)


def _compare_unused(sheet: Sheet, unit: str, amplitude: Floats, mean: Floats) -> None:
    """A table that gives more than two measures of the cycle must agree with itself."""
    peak = amplitude + mean
    found: Floats
    for header in sheet.unused:
        with suppress(InputError):
            if header.quantity == "ratio":
                found, expected = sheet.numbers(header) * peak, mean - amplitude
            elif header.quantity in WEIGHTS and not header.is_force:
                a, m = WEIGHTS[header.quantity]
                found, expected = in_mpa(sheet, header, unit), a * amplitude + m * mean
            else:
                continue
            if (rows := np.flatnonzero(np.abs(found - expected) > ROUNDING * np.abs(peak))).size:
                sheet.warnings.append(
                    f"Row {rows[0] + 1} of {header.text!r} disagrees with the columns that were "
                    f"used, which give {mean[rows[0]]:.4g} ± {amplitude[rows[0]]:.4g} MPa. Check "
                    "them, or choose with --stress-column and --ratio-column."
                )
