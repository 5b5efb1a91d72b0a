"""One set of tests, written out as many people would. None may be misread in silence."""

import numpy as np
import pytest

import pipeline
import surrogate
from pipeline.tables import read_table

AMPLITUDE = np.array([270.0, 270, 225, 225, 180, 180, 144, 144])
CYCLES = np.array([41e3, 66e3, 152e3, 240e3, 810e3, 1.35e6, 6.2e6, 1e7])
RUNOUT = CYCLES == 1e7
REVERSED, TENSILE = -1, 0.1


def marks(runout, failure):
    return np.where(RUNOUT, runout, failure)


def each(value):
    return [value] * len(CYCLES)


S, N, RO = {"Stress amplitude": AMPLITUDE}, {"Cycles": CYCLES}, {"Runout": marks("yes", "no")}
MAXIMUM = AMPLITUDE / 0.45  # at R = 0.1
MAX = {"Max stress (MPa)": MAXIMUM}
LEVEL = np.array([4, 4, 3, 3, 2, 2, 1, 1])
COUNTS = [f"{count:.0f}" for count in CYCLES]


def table(columns, *titles, footnote=""):
    rows = zip(*columns.values(), strict=True)
    cells = [columns, *([c if isinstance(c, str) else f"{c:.10g}" for c in row] for row in rows)]
    return "\n".join([*titles, *map(";".join, cells), footnote])


def stress(header, values=AMPLITUDE, ratio=REVERSED):
    return ratio, table({header: values} | N | RO)


def title(*lines, columns=MAX | N | RO, ratio=TENSILE):
    return ratio, table(columns, *lines)


def beside_maximum(header, values):
    return TENSILE, table(MAX | N | RO | {header: values})


def cycles(header, values, *titles):
    return REVERSED, table(S | {header: values} | RO, *titles)


def outcome(header, runout, failure, *titles):
    return REVERSED, table(S | N | {header: marks(runout, failure)}, *titles)


def marked(runout, footnote=""):
    return REVERSED, table(S | {"Cycles": marks(runout, COUNTS)}, footnote=footnote)


PLAIN = [
    *map(stress, ["S_a_MPa", "σa [N/mm²]", "Sa (MPa)", "MPa", "Spannungsamplitude", "sigma_a"]),
    *map(stress, ["Alternating stress, MPa", "Δσ/2 (MPa)", "StressAmplitude", "Amplitude (R=-1)"]),
    *(stress(h, 2 * AMPLITUDE) for h in ["Δσ (MPa)", "Stress range", "Schwingbreite", "DeltaS"]),
    *(
        stress(h, MAXIMUM, TENSILE)
        for h in [
            *("Smax (R=.1)", "Smax, R = 0,1", "σmax (MPa) R=+0.1", "Peak stress @ R=0.10"),
            *("Smax_R0.1", "Oberspannung (R = 0,1)", "Max. stress [MPa] at R 0.1"),
            "Max stress (MPa, R=0.1)",
        ]
    ),
    stress("Stress (ksi)", AMPLITUDE / 6.894757),
    stress("Stress level"),
    (REVERSED, table({"Level": LEVEL, "Stress level": AMPLITUDE} | N | RO)),
    beside_maximum("R (%)", each(10)),
    stress("Sa/GPa", AMPLITUDE / 1000),
    *map(
        title,
        [
            *(
                "# R=0.1",
                "Stress ratio: 0.1",
                "R-ratio = .1, 20 Hz, air",
                "R;0.1",
                "Load ratio 0.1",
            ),
            *("Spannungsverhältnis R = 0,1", "Axial, R = 0.1, Kt = 1", "R0.1 series"),
            *("Stress ratio (R) = 0.1", "Stress ratio, R: +0.10", "Tension-tension, R = 0.1"),
        ],
    ),
    *map(title, ["R = σmin/σmax = 0.1", "R=0·1", "R_σ = 0,1"]),
    title("Tension-compression; tensile strength 900 MPa", columns=S | N | RO, ratio=REVERSED),
    title("Stress ratio (Smin/Smax): 0.1"),
    title(
        *("Fatigue tests of 42CrMo4, Rm = 1100 MPa", "Rig 2, 2024-05-01", "Ra 0.1 µm"),
        columns={"Specimen": [f"R{n}" for n in range(1, 9)], "UTS (MPa)": each(1100)} | S | N | RO,
        ratio=REVERSED,
    ),
    title("Batch 7", "Notch radius r = 0.5 mm", "R = 0.1"),
    title("Rotating bending", columns=S | N | RO, ratio=REVERSED),
    title("Stresses in ksi", columns={"Sa": AMPLITUDE / 6.894757} | N | RO, ratio=REVERSED),
    (TENSILE, table(MAX | N | RO, footnote="All tests at R = 0.1")),
    *(
        beside_maximum(h, each(0.1))
        for h in ["R", "R-value", "R ratio", "Stress ratio R", "R [-]", "load_ratio", "R-Wert"]
    ),
    beside_maximum("Min stress (MPa)", 0.1 * MAXIMUM),
    beside_maximum("Smin", 0.1 * MAXIMUM),
    beside_maximum("σm", 0.55 * MAXIMUM),
    (TENSILE, table(S | N | RO | {"Mean stress (MPa)": 0.55 * MAXIMUM})),
    (TENSILE, table(S | MAX | N | RO)),
    *(
        cycles(h, CYCLES / 1e3)
        for h in [
            *("Cycles (E3)", "kcycles", "N (x1000)", "Nf [10^3]", "Cycles (thousands)", "N/1000"),
            *("Life, 10³ cycles", "Cycles ('000)", "kilocycles", "N_kcyc", "Lastspiele in Tsd."),
            *("Cycles x 1e3", "Cycles (k)", "Cycles (1000s)", "Cycles, in 1,000"),
        ]
    ),
    *(
        cycles(h, CYCLES / 1e6)
        for h in ["Mcycles", "N (millions)", "Nf ×10⁶", "N [Mio]", "Cycles (10**6)", "N (1E+06)"]
    ),
    *(cycles(h, np.log10(CYCLES)) for h in ["log N", "log10(Nf)", "lg N", "logN", "Log cycles"]),
    *(cycles(h, 2 * CYCLES) for h in ["2Nf", "Reversals to failure", "Reversals (2Nf)"]),
    *(cycles(h, CYCLES) for h in ["N_cyc", "Nf", "Schwingspielzahl N", "No. of cycles", "Life"]),
    cycles("ln N", np.log(CYCLES)),
    cycles("Cycles", CYCLES / 1e3, "Cycles in thousands"),
    cycles("Cycles", [f"{count:,.0f}" for count in CYCLES]),
    cycles("Cycles", [f"{count:,.0f}".replace(",", " ") for count in CYCLES]),
    *(
        cycles("Cycles", [form.format(count / scale) for count in CYCLES])
        for form, scale in [
            *(("{:g}k", 1e3), ("{:g} M", 1e6), ("{:.3f}x10^5", 1e5), ("{:g}·10⁵", 1e5)),
            ("{:.0f} cycles", 1),
        ]
    ),
    outcome("Status (1=failed, 0=runout)", "0", "1"),
    outcome("Runout (0 = run-out)", "0", "1"),
    outcome("Bemerkung", "nicht gebrochen", "gebrochen"),
    outcome("Durchläufer", "ja", "nein"),
    outcome("Bruch", "nein", "ja"),
    outcome("Ergebnis", "Durchläufer", "Bruch"),
    outcome("event", "Right", "Failure"),
    outcome("Failed?", "N", "Y"),
    outcome("fracture", "False", "True"),
    outcome("Censored", "1", "0"),
    outcome("is_runout", "TRUE", "FALSE"),
    outcome("R/O", "x", ""),
    outcome("Status", "S", "F"),
    outcome("Result", "No failure", "Failure"),
    outcome("Result", "RO", ""),
    outcome("Comment", "test stopped, run-out", ""),
    outcome("Failure location", "did not fail", "gauge"),
    outcome("Survived", "yes", "no"),
    outcome("censor", "0", "1", "Run-out at 10^7 cycles"),
    *map(marked, [">1e7", "10000000+", "> 10,000,000", "1e7 (RO)", "≥10000000", "10000000→"]),
    *map(marked, ["> 10^7", ">10⁷", ">10M"]),
    marked("10000000*", "* run-out"),
    (REVERSED, table(S | N, "Runout limit: 10 million cycles")),
    (REVERSED, table(S | {"Cycles": marks("", COUNTS), "Runout": marks("10000000", "")})),
]

PUZZLING = [
    *map(
        title,
        [
            *("A = 0.82", "Pulsating tension", "R = 1/10", "Smin/Smax = 0.1", "R≈0.1", "R = 10 %"),
            *("R = 0.1 and 0.5", "Rapport R de 0,1", "min/max = 0.1", "Batch 7"),
        ],
    ),
    *(
        title(line, columns=S | N | RO)
        for line in [
            *("A = 0.82", "R = 1/10", "R≈0.1", "Tension-tension", "Schwellversuch", "R = 10 %"),
            *("Tests at R of about 0.1", "R~0.1", "R = 10", "Rσ = 0.1", "Ti64_R01_axial", "R=0p1"),
            *("Relación de carga 0.1", "応力比 0.1", "Axial tests (R – 0.1)", "R-0.1"),
            *("Axial tension", "Four-point bend, 10 Hz", "Zero-based loading", "Asymmetry 0.5"),
        ]
    ),
    title("R = 0.1", columns={"Stress": MAXIMUM} | N | RO),
    title("Stresses are ranges", columns={"Stress": 2 * AMPLITUDE} | N | RO, ratio=REVERSED),
    title("Maximum values, R = 0.1", columns={"Stress": MAXIMUM} | N | RO),
    title("All values ksi", columns={"Sa": AMPLITUDE / 6.894757} | N | RO, ratio=REVERSED),
    *(
        (TENSILE, table(S | N | RO | {h: each(value)}))
        for h, value in [
            *(("Verhältnis", 0.1), ("Rs", 0.1), ("Series", "R=0.1"), ("A ratio", 0.82)),
            *(("Rapport", 0.1), ("kappa", 0.1), ("Loading", "tension-tension")),
            *(("kappa", 0.5), ("Rs", 0), ("Loading", "0-max")),
        ]
    ),
    *(
        (TENSILE, table(S | N | RO | {h: 0.55 * MAXIMUM}))
        for h in ["Static stress", "Offset (MPa)", "Prestress", "S_avg", "Sm/UTS", "Vorspannung"]
    ),
    *(stress(h, LEVEL) for h in ["stress_level", "Load level", "Stress", "Amplitude level"]),
    *(stress("Stress level", values) for values in (LEVEL - 1, LEVEL + 2, AMPLITUDE / 300)),
    *(
        (REVERSED, table({h: 10 * LEVEL + 50, other: AMPLITUDE} | N | RO))
        for h, other in [("Stress level", "Value"), ("Load", "stress_parameter")]
    ),
    title("Stresses in MPa", columns={"Stress level": LEVEL} | N | RO, ratio=REVERSED),
    stress("Amplitude / UTS", AMPLITUDE / 600),
    stress("Stress (% UTS)", AMPLITUDE / 6),
    stress("Strain amplitude", AMPLITUDE / 2e5),
    stress("Load (kN)", AMPLITUDE / 20),
    stress("Stress (kgf/mm2)", AMPLITUDE / 9.81),
    stress("Stress p-p", 2 * AMPLITUDE),
    stress("Stress rms", AMPLITUDE / 2**0.5),
    stress("Smax (R=1e-1)", MAXIMUM, TENSILE),
    stress("S (R=0.1)", MAXIMUM, TENSILE),
    *(
        cycles(h, CYCLES / 1e3)
        for h in ["Cycles", "N x 10^-3", "Cycles (10e3)", "Cycles (milliers)", "N (103)", "kN"]
    ),
    *(cycles(h, CYCLES / 1e6) for h in ["Cycles", "Cycles (MM)", "N x106"]),
    *(cycles(h, CYCLES / 100) for h in ["Cycles (hundreds)", "Blocks of 100 cycles"]),
    cycles("Cycles", CYCLES / 100, "Cycles in hundreds"),
    cycles("Cycles", CYCLES / 10, "Counter reads tens of cycles"),
    cycles("Cycles", np.log10(CYCLES)),
    cycles("Life (hours)", CYCLES / 36e3),
    cycles("Half cycles", 2 * CYCLES),
    cycles("Cycles", [f"{count:,.0f}".replace(",", ".") for count in CYCLES]),
    (REVERSED, table(S | {"Cycles": CYCLES / 100, "Unit": each("x100")} | RO)),
    cycles("Cycles", [f"{count / 1e3:,.0f}k".replace(",", ".") for count in CYCLES]),
    outcome("censor", "0", "1"),
    outcome("Runout", "", ""),
    outcome("Status", "0", "1"),
    outcome("Flag", "A", "B"),
    outcome("Rupture", "NR", "R"),
    outcome("Result", "NR", "R"),
    outcome("Status", "OK", "NOK"),
    outcome("Estado", "no rota", "rota"),
    outcome("Runout", "0", "1"),
    outcome("Not broken", "1", "0"),
    outcome("No fracture", "1", "0"),
    outcome("Uncensored", "0", "1"),
    outcome("Kein Bruch", "ja", "nein"),
    marked("10000000"),
    marked("10000000*"),
    marked("runout"),
]


def read(path, text, **keywords):
    path.write_text(text, encoding="utf-8")
    return surrogate.read_fatigue_tests(read_table(path), **keywords)


def is_right(tests, ratio):
    found = (tests.amplitude_mpa, tests.cycles, tests.runout, tests.ratio)
    return tests.count == len(CYCLES) and all(
        map(np.allclose, found, (AMPLITUDE, CYCLES, RUNOUT, ratio))
    )


def names(cases):
    return [" | ".join(text.splitlines()[:2])[:70] for _, text in cases]


@pytest.mark.parametrize(("ratio", "text"), PLAIN, ids=names(PLAIN))
def test_a_plain_table_is_read_rightly_and_quietly(tmp_path, ratio, text):
    tests = read(tmp_path / "tests.csv", text)
    assert is_right(tests, ratio), tests
    assert not tests.warnings


@pytest.mark.parametrize(("ratio", "text"), PUZZLING, ids=names(PUZZLING))
def test_a_puzzling_table_is_never_misread_in_silence(tmp_path, ratio, text):
    try:
        tests = read(tmp_path / "tests.csv", text)
    except (surrogate.InputError, pipeline.InputError):
        return
    assert is_right(tests, ratio) or tests.warnings, tests


def test_options_reach_a_table_in_any_language(roughkt, tmp_path):
    columns = {
        "応力": MAXIMUM / 6.894757,
        "寿命": CYCLES / 1e4,
        "破断": marks("未", "済"),
        "比": each(0.1),
    }
    (path := tmp_path / "tests.csv").write_text(table(columns), encoding="utf-8")
    options = (
        "--stress-column 応力 --stress-kind maximum --stress-unit ksi --cycles-column 2 "
        "--cycles-scale 1e4 --runout-column 破断 --runout-value 未 --ratio-column 4 --json"
    )
    result = roughkt("fatigue", "fit", path, *options.split(), "--out", tmp_path / "curve.json")
    assert (result.status, result.json["warnings"]) == (0, [])
    assert is_right(surrogate.load_curve(tmp_path / "curve.json").tests, TENSILE)


def test_any_mark_beside_a_life_can_be_named(tmp_path):
    ratio, text = marked("10000000 NF")
    assert is_right(read(tmp_path / "tests.csv", text, runout_values=["NF"]), ratio)


def test_levels_numbers_draw_a_question_that_names_the_likely_column(tmp_path):
    text = table({"stress_level": LEVEL, "stress_parameter": AMPLITUDE} | N | RO)
    with pytest.raises(surrogate.InputError, match=r"'stress_parameter' changes.*--stress-column"):
        read(tmp_path / "tests.csv", text)
    assert is_right(read(tmp_path / "tests.csv", text, columns={"stress": 2}), REVERSED)
    soft = read(tmp_path / "tests.csv", table({"Stress (MPa)": LEVEL} | N | RO))
    assert (soft.amplitude_mpa.tolist(), soft.warnings) == (LEVEL.tolist(), ())


@pytest.mark.parametrize("separator", ["  ", ",", ";", "\t"])
@pytest.mark.parametrize("above", ["", "Steel", "Tests of one steel", "R = -1", "# Rig 2, in air"])
def test_a_table_without_a_header_is_read_by_its_columns_numbers(tmp_path, separator, above):
    lines = [f"{s:g}{separator}{n:.0f}" for s, n in zip(AMPLITUDE, CYCLES, strict=True)]
    lines.insert(3, f"# second{separator}batch" if separator.strip(" ") else "# retests")
    (path := tmp_path / "tests.txt").write_text("\n".join([above, *lines]))
    columns = {"stress": 1, "cycles": "2"}
    fit = pipeline.fit_curve(path, columns=columns, runout_at=1e7, draws=20, chains=2)
    assert is_right(fit.curve.tests, REVERSED)


def test_columns_are_never_guessed_without_a_header(roughkt, tmp_path):
    np.savetxt(path := tmp_path / "tests.txt", rows := np.column_stack([CYCLES, AMPLITUDE, RUNOUT]))
    assert "--cycles-column by number" in roughkt("fatigue", "fit", path).err
    columns = {"stress": 2, "cycles": 1, "runout": 3}
    assert is_right(surrogate.read_fatigue_tests(rows, columns=columns, runout_values=[1]), -1)
    path.write_text("stress,cycles\n270,500,41000\n225,500,152000\n")  # decimal commas
    outcome = roughkt("fatigue", "fit", path, "--stress-column", 1, "--cycles-column", 2)
    assert (outcome.status, "decimal comma" in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("columns", "compressed"),
    [
        *((S | {"R": each(0.1)}, f"320;{r}") for r in ("10", "inf", "-inf", "−∞", "-Inf")),
        *((MAX | {"R": each(0.1)}, row) for row in ("-70;10", "700;10", "0;-inf")),
        (S | {"Mean stress": 0.55 * MAXIMUM}, "320;-400"),
        (S | {"Mean stress": 0.55 * MAXIMUM}, "320;-320"),
        (MAX | {"Min stress": 0.1 * MAXIMUM}, "-70;-700"),
        (S | MAX | {"R": each(0.1)}, "315;-70;10"),
    ],
)
def test_tests_in_compression_are_set_aside_with_a_warning(tmp_path, columns, compressed):
    header, first, *rest = table(columns | N | RO).splitlines()
    row = f"{compressed};120000;no"
    tests = read(tmp_path / "tests.csv", "\n".join([header, first, row, *rest]))
    assert is_right(tests, TENSILE)
    (warning,) = tests.warnings
    assert "1 of 9 tests are wholly in compression" in warning and "row(s) 2." in warning
    with pytest.raises(surrogate.InputError, match="Every test is wholly in compression"):
        read(tmp_path / "tests.csv", "\n".join([header, row, row]))


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("level_index.csv", "--stress-column stress_parameter"),
        ("no_header.txt", "--stress-column 1 --cycles-column 2"),
        ("compression_rows.csv", ""),
    ],
)
def test_three_awkward_tables_of_the_same_tests_give_their_slope(roughkt, shared, name, options):
    fit = roughkt("fatigue", "fit", shared / f"awkward/sn_{name}", *options.split(), "--json").json
    assert fit["failures"] == 12
    assert fit["parameters"]["slope"]["median"] == pytest.approx(7.53, abs=0.05)


def test_the_awkward_tables_give_their_right_values(shared):
    def awkward(name, **keywords):
        tests = surrogate.read_fatigue_tests(
            read_table(shared / f"awkward/sn_{name}.csv"), **keywords
        )
        assert not tests.warnings
        return np.array([tests.amplitude_mpa, tests.ratio, tests.cycles, tests.runout])

    clean, mpa = awkward("clean_max_stress"), awkward("mpa")
    assert clean[:, 9] == pytest.approx([72, 0.1, 5e6, 1])
    assert awkward("ratio_without_zero") == pytest.approx(clean)
    assert awkward("ratio_in_title") == pytest.approx(clean)
    assert awkward("ratio_column") == pytest.approx(clean / [[0.45], [1], [1], [1]])
    assert awkward("thousands")[2:] == pytest.approx(clean[2:])
    assert awkward("german_runouts")[3] == pytest.approx(clean[3])
    assert mpa[:, -3:].T.tolist() == [[200, -1, 8703600, 0], [200, -1, 1e7, 1], [200, -1, 1e7, 1]]
    assert awkward("right") == pytest.approx(mpa)
    assert awkward("censor", runout_at=1e7) == pytest.approx(mpa)
    assert awkward("n_cyc") == pytest.approx(mpa[:, :-2])
