"""Keys of a study that do not do what they seem to ask."""

import numpy as np
import pytest

import pipeline
from pipeline.sweeps.family import keys_of
from pipeline.sweeps.kinds import KINDS
from pipeline.sweeps.specimens import specimens

PROFILE = {"kind": "self-affine", "ra_um": 1}
MAP = {"kind": "self-affine-map", "sa_um": 1}
HOLE = {"kind": "hole", "hole_ratio": 0.2, "load": "tension"}
TURNED = {"kind": "turned", "feed_um": 100, "nose_radius_um": 400}
PITS = {"kind": "pitted-map", "pit_depth_um": 2, "pit_radius_um": 20}
GROOVE = {"kind": "groove", "outer_mm": 30, "radius_mm": 1, "load": "tension"}


def study_of(*families, **keys):
    return pipeline.make_study({"family": list(families), **keys})


def first_heights(family):
    return next(specimens(study_of(family))).shape().z_um


def test_a_load_that_a_map_cannot_take_is_told_before_the_work(roughkt, tmp_path, monkeypatch):
    def interrupt(*arguments, **keywords):
        raise KeyboardInterrupt

    monkeypatch.setattr("pipeline.sweeps.engine.fill", interrupt)
    (tmp_path / "study.toml").write_text(
        'load = "torsion"\n'
        'family = [{kind = "self-affine", ra_um = 1}, {kind = "self-affine-map", sa_um = 1}]'
    )
    outcome = roughkt("sweep", tmp_path / "study.toml", "--out", tmp_path / "out")
    assert "warning: The study's load does not apply to family 2" in outcome.err


@pytest.mark.parametrize("families", [(PROFILE, MAP), (MAP, PROFILE), (PROFILE, HOLE), (MAP, HOLE)])
def test_every_key_that_passes_a_family_by_is_told(families):
    takes, lacks = (set(keys_of(each["kind"], KINDS[each["kind"]])) for each in families)
    values = {"load": "torsion", "stress": [0, 0, 1], "whole_surface": True, "anisotropy": 2}
    values["model"] = "3d" if families[0] is MAP else "plane-stress"
    for name in takes - lacks:
        warnings = study_of(
            *families, **{name: values.get(name, 1 if "um" in name else 0.3)}
        ).warnings
        assert any(name in text and "not apply to family 2" in text for text in warnings), name


@pytest.mark.parametrize(
    ("family", "name", "values"),
    [
        (PROFILE | {"length_um": 400}, "longest_um", (500, 5000)),
        (MAP | {"anisotropy": 3, "width_um": 300}, "longest_um", (310, 5000)),
        (TURNED | {"length_um": 400}, "longest_um", (500, 5000)),
        (TURNED | {"noise_ra_um": 0}, "hurst", (0.2, 0.9)),
        (PROFILE, "rolloff_um", (900, 2000)),
        (PROFILE | {"rolloff_um": 10}, "hurst", (0.2, 0.9)),
        (MAP, "lay_deg", (10, 70)),
        (PITS, "shortest_um", (10, 20)),
    ],
)
def test_a_key_is_said_to_have_no_effect_where_it_has_none(family, name, values):
    one, other = (family | {name: value} for value in values)
    np.testing.assert_allclose(first_heights(one), first_heights(other), atol=1e-9)
    (warning,) = study_of(one).warnings
    assert f"{name} has no effect:" in warning


def test_a_range_that_passes_the_length_is_told_on_a_notch_too():
    rough = {"surface": "self-affine", "ra_um": 1, "length_um": {"from": 400, "to": 4000}}
    (warning,) = study_of(GROOVE | rough, longest_um=800).warnings
    assert "longest_um has no effect on some specimens" in warning


@pytest.mark.parametrize("family", [PROFILE | {"length_um": 400}, MAP, PITS])
def test_a_grid_of_spacings_is_told_to_draw_new_surfaces(family):
    grid = study_of(family | {"spacing_um": [1, 2]})
    walk = specimens(grid)
    assert next(walk).seed != next(walk).seed
    assert "each step of spacing_um draws a new random surface" in grid.warnings[0]

    # The warning's remedy is a sweep for each spacing.
    fine, coarse = (first_heights(family | {"spacing_um": step}) for step in (1, 2))
    at_coarse_points = fine[(slice(None, None, 2),) * fine.ndim]
    assert np.corrcoef(at_coarse_points.ravel(), coarse.ravel())[0, 1] > 0.9999


def test_sound_studies_draw_no_warning(root):
    waves = {"kind": "sinusoid", "amplitude_um": 1, "wavelength_um": 50, "spacing_um": [1, 2]}
    studies = [
        study_of(PROFILE | {"ra_um": [1, 2], "length_um": 800}, TURNED, longest_um=800),
        study_of(PROFILE, MAP, load="tension", tol=0.01),
        study_of(waves),
        *map(pipeline.read_study, (root / "pipeline/studies").glob("*.toml")),
    ]
    assert [text for study in studies for text in study.warnings] == []
