import json

import numpy as np
import pytest

import fem
import pipeline
import surrogate

GROOVE = "groove --load bending -D 30 -d 20 -r 2"
WAVE = 2 * np.pi / 100
TESTS = "stress,cycles\n300,9e4\n300,15e4\n250,4e5\n250,7e5\n200,2e6\n200,4e6\n150,2e7\n150,4e7\n"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fatigue")
    (folder / "tests.csv").write_text(TESTS)
    pipeline.fit_curve(folder / "tests.csv").save(folder / "curve.json")
    fem.write_profile(fem.sinusoid(0.5, 100, length_um=400), folder / "wave.csv")
    x = np.arange(0, 400.1, 5)
    fem.write_map(
        fem.HeightMap(np.tile(0.5 * np.cos(WAVE * x), (9, 1)), 5, 25), folder / "wave.npz"
    )
    return folder


@pytest.fixture
def fatigue(roughkt, folder, monkeypatch):
    monkeypatch.chdir(folder)
    return lambda line: roughkt("fatigue", *line.split(), "--json")


def test_kf_of_a_shaft_by_a_rule(roughkt):
    options = f"fatigue kf {GROOVE} --method peterson --alloy annealed-steel --json"
    result = roughkt(*options.split()).json
    assert result["kt"] == pytest.approx(1.8317, rel=1e-3)
    assert result["kf"] == pytest.approx(1 + 0.8317 / (1 + 0.25 / 2), rel=1e-3)


def test_kf_of_a_profile_from_its_own_radius_and_from_an_estimate(roughkt, tmp_path):
    fem.write_profile(fem.sinusoid(2, 100, length_um=400), path := tmp_path / "wave.csv")
    options = ("--method", "neuber", "--critical-distance", 50, "--model", "plane-stress", "--json")
    q = 1 / (1 + np.sqrt(50 * 2 * (2 * np.pi / 100) ** 2))
    for source in ((), ("--estimate",)):
        result = roughkt("fatigue", "kf", path, *options, *source).json
        assert result["kf"] == pytest.approx(1 + q * 0.248559, rel=1e-3)
        assert result["kf_low"] < result["kf"] < result["kf_high"]


def test_lethargy_uses_the_true_gas_constant_unless_told(roughkt):
    test = "fatigue lethargy --rupture-stress 229.5 --rupture-time 60.6 --loading constant --json"
    barrier = np.log(60.6 / 1e-13) * 300
    for extra, constant in (("", 8.314462618e-3), ("--gas-constant 8.384e-3", 8.384e-3)):
        gamma = roughkt(*f"{test} {extra}".split()).json["gamma"]
        assert gamma == pytest.approx((418.4 - constant * barrier) / 229.5)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("", "needs the material's length"),
        ("--method peterson", "needs the material"),
        ("--method peterson --uts 300", "550 to 2070"),
        ("--q 1.5", "from 0 to 1"),
        ("--method line --critical-distance 9000", "of material under it"),
    ],
)
def test_kf_without_a_sound_constant_exits_2(roughkt, options, message):
    outcome = roughkt(*f"fatigue kf {GROOVE} {options}".split())
    assert outcome.status == 2
    assert message in outcome.err


@pytest.mark.parametrize(
    "shape", ["wave.csv --model plane-strain", "wave.csv --contour", "wave.npz --model 3d"]
)
def test_kf_of_one_wave_is_that_of_theory_as_any_shape(fatigue, shape):
    """To first order, K − 1 = 2kA (1 − kz/2) exp(−kz) under a valley. The rest is under (kA)²."""
    point = fatigue(f"kf {shape} --critical-distance 20").json
    assert point["kf"] == pytest.approx(
        1 + WAVE * (1 - 5 * WAVE) * np.exp(-10 * WAVE), abs=WAVE**2 / 4
    )
    rule = fatigue(f"kf {shape} --method peterson --critical-distance 50 --uts 600").json
    assert rule["root_radius_um"] == pytest.approx(2 / WAVE**2, rel=0.03)
    assert rule["handbook"]["rz_um"] == pytest.approx(1, rel=0.05)
    assert "sampling lengths" in rule["warnings"][-1]  # too few for ISO's Rz


def test_a_rule_keeps_the_notchs_own_kf_under_a_rough_finish(fatigue, folder):
    fem.write_profile(fem.sinusoid(1, 100, length_um=8000), folder / "finish.csv")
    rule = f"kf {GROOVE} --method peterson --alloy annealed-steel --tol 0.01"
    smooth, rough = (fatigue(rule + more).json for more in ("", " --surface finish.csv"))
    q = 1 / (1 + 250 * WAVE**2)
    assert rough["kf"] == pytest.approx(smooth["kf"] * (1 + q * 2 * WAVE), rel=0.02)


@pytest.mark.parametrize("method", ["point", "line", "peterson", "neuber"])
def test_a_critical_distance_in_mm_draws_a_warning(fatigue, method):
    options = f"--profile wave.csv --method {method} --critical-distance 0.05 --tol 0.01"
    assert "meant in mm, give 50" in fatigue(f"life curve.json --amplitude 150 {options}").err


def test_the_parts_size_and_the_critical_distance_widen_and_shorten_a_life(fatigue, folder):
    rough = fem.self_affine(3, seed=1, length_um=1500, shortest_um=25)
    fem.write_profile(rough, folder / "rough.csv")
    line = "life curve.json --amplitude 150 --profile rough.csv --critical-distance 30 --tol 0.01"
    sample = fatigue(line).json
    whole = fatigue(
        f"{line} --part-length 60 --critical-distance-interval 10 90 --uts 900 "
        "--residual-stress-interval -30 30 --report life.html"
    ).json
    part, (short, long) = whole["part"], whole["critical_distance_interval"]
    assert sample["kf"] < part["kf"] == whole["kf_applied"] < part["kf_high"]
    assert long["kf"] < part["kf"] < short["kf"]
    alike = fatigue(f"life curve.json --amplitude 150 --kf {part['kf']}").json
    assert whole["local_amplitude_mpa"] == pytest.approx(alike["local_amplitude_mpa"])
    assert whole["low_cycles"] < alike["low_cycles"] < sample["low_cycles"]
    assert sum(whole["spread"].values()) == pytest.approx(1)
    assert min(whole["spread"][key] for key in ("part_size", "critical_distance")) > 0.02
    page = (folder / "life.html").read_text(encoding="utf-8")
    assert "have not been checked against fatigue tests" in page
    assert "11th edition" in page


def test_several_samples_name_the_worst_and_whose_each_warning_is(fatigue, folder):
    fem.write_profile(fem.sinusoid(5, 100, length_um=400), folder / "deep.csv")
    rule = "--method peterson --critical-distance 100 --tol 0.01"
    found = fatigue(f"kf wave.csv deep.csv {rule} --part-length 20 --plot size.png").json
    assert [each["name"] for each in found["samples"]] == ["deep.csv", "wave.csv"]
    assert found["warnings"][0].startswith("deep.csv: The root radius")
    assert (folder / "size.png").stat().st_size


def test_a_twisted_shafts_life_is_read_at_its_von_mises_stress(fatigue):
    shaft = "--shaft groove --load torsion -D 30 -d 20 -r 2 --q 1"
    twisted = fatigue(f"life curve.json --amplitude 100 {shaft}").json
    plain = fatigue(f"life curve.json --amplitude {100 * 3**0.5 * twisted['kt']} --kf 1").json
    assert twisted["median_cycles"] == pytest.approx(plain["median_cycles"], rel=0.01)


def test_a_twisted_holes_edge_is_in_plain_tension(fatigue):
    hole = "--shaft hole --load torsion -D 20 -d 4 --critical-distance 20 --tol 0.05"
    life = fatigue(f"life curve.json --amplitude 50 {hole}").json
    assert life["local_load"]["amplitude_mpa"] == pytest.approx(50 * 3.94, rel=0.05)


@pytest.mark.parametrize(
    ("part", "amplitude"), [("--ratio 0", 130), ("--ratio 0 --residual-stress 80", 150)]
)
def test_the_exported_file_gives_the_commands_life(fatigue, folder, part, amplitude):
    assert fatigue(f"export curve.json --kf 1.25 {part} --out pylife.json").status == 0
    curve = json.loads((folder / "pylife.json").read_text())
    life = fatigue(f"life curve.json --kf 1.25 {part} --amplitude {amplitude}").json
    cycles = curve["ND"] * (amplitude / curve["SD"]) ** -curve["k_1"]
    assert (curve["R"], cycles) == (0, pytest.approx(life["median_cycles"], rel=0.01))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("life curve.json --amplitude 200 --kf 0.8", "at least 1"),
        ("life curve.json --amplitude 200 --kf 1.2 --part-length 50", "Leave out --part-length"),
        ("kf wave.csv --critical-distance 20 --critical-distance-interval 30 40", "holds it"),
        ("kf wave.csv --q 0.5 --estimate --part-length 50", "Leave out --estimate"),
        ("fit tests.csv --draws 100000000", "from 20 to 50,000"),
        ("fit tests.csv --chains 100000000", "from 2 to 256"),
        ("fit tests.csv --chains 200 --draws 40000", "from 20 to 2,500"),
        ("fit tests.csv --plot a.png --trace-plot a.png", "two outputs"),
        ("export curve.json --kf 1 --residual-stress 1e8", "Give it in MPa"),
        ("export curve.json --kf 1 --ratio 10", "wholly in compression"),
        ("export curve.json --kf 1 --out curve.json", "is an input"),
    ],
)
def test_bad_requests_exit_2(fatigue, line, message):
    outcome = fatigue(line)
    assert outcome.status == 2
    assert message in outcome.err


def test_a_curve_replaces_a_curve_and_keeps_anything_else(fatigue, folder):
    (folder / "notes.json").write_text('{"mine": 1}')
    for _ in range(2):
        fatigue("fit tests.csv --draws 20 --out notes.json")
    assert [path.read_text() for path in folder.glob("notes.backup*")] == ['{"mine": 1}']
    assert surrogate.load_curve(folder / "notes.json").tests.count == 8


def test_a_life_warns_of_compression_in_the_remote_stress(fatigue):
    part = "--profile wave.npz --model 3d --stress -1 0 0 --critical-distance 10 --tol 0.02"
    assert (
        "Give --stress 1 0 0" in fatigue(f"life curve.json --amplitude 200 --ratio -1 {part}").err
    )


def test_kf_counts_the_valleys_that_are_pulled_when_the_load_reverses(fatigue):
    kf = "kf wave.npz --model 3d --critical-distance 10 --tol 0.02 --json --stress"
    pressed, pulled = (fatigue(f"{kf} {stress}").json["kf"] for stress in ("-1 1 0", "1 -1 0"))
    assert pressed == pytest.approx(pulled)
    assert pulled > 1.02
