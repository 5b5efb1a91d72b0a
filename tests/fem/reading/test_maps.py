"""One map with oblong pixels, saved in many ways, reads the same or is refused with its cause."""

import io
import re
import struct
from dataclasses import replace

import h5py
import numpy as np
import pytest
from scipy.io import savemat

import fem

X, Y = 0.5 * np.arange(41), 2.0 * np.arange(12)
Z = (np.cos(X / 1.1 + 0.3) * (2 + np.sin(Y / 3))[:, None] + 0.05 * Y[:, None]).round(4)
POINTS = np.column_stack([a.ravel() for a in (*np.meshgrid(X, Y), Z)])
Y_FASTEST = np.column_stack([a.T.ravel() for a in (*np.meshgrid(X, Y), Z)])
NUMBERS = np.arange(1, 13)
UM = {"unit": "um"}
STEPS = {"unit": "um", "spacing_um": 0.5, "y_spacing_um": 2}
PIXELS = "Pixel size: 0.5 x 2 µm\nZ unit: um\n"
COUNTS = f"{PIXELS}Points per line: 41\nNumber of lines: 12\n"
WYKO = (
    "Wyko ASCII Data File Format {}\t{}\t1\nX Size\t41\nY Size\t12\n"
    "Block Name\tType\tLength\tValue\n"
    "Wavelength\t7\t4\t500\nAspect\t7\t4\t4\nPixel_size\t7\t4\t0.0005\nMult\t7\t4\t2\n"
    "RAW_DATA\t3\t1968\t\n"
)
INTENSITY = "Intensity\t3\t1968\t\n"


def text(rows, separator="\t"):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def wrapped(values, width):
    return text(values[start : start + width] for start in range(0, len(values), width))


def with_axes(corner, top, side, z):
    return text([[*corner, *top], *([at, *row] for at, row in zip(side, z, strict=True))], ",")


def saved(save, **arrays):
    buffer = io.BytesIO()
    save(buffer, **arrays)
    return buffer.getvalue()


def hdf5(buffer, attributes=(), **arrays):
    with h5py.File(buffer, "w") as file:
        file.attrs.update(dict(attributes))
        for name, (array, unit) in arrays.items():
            file.create_dataset(f"scan/{name}", data=array).attrs["units"] = unit


def matlab(buffer, **arrays):
    savemat(buffer, arrays)


SERPENTINE = POINTS.reshape(12, 41, 3).copy()
SERPENTINE[1::2] = SERPENTINE[1::2, ::-1]
GWYDDION = "# {}: A\n# {}: 20.5 µm\n# {}: 24 µm\n# {}: {}\n"
LAYOUTS = {
    "matrix": (text(Z), STEPS),
    "pixel as a pair": (PIXELS + text(Z), {}),
    "steps apart": ("dx = 500 nm\ndy = 0.002 mm\nUnit: um\n" + text(Z), {}),
    "a unit for each axis": (
        "# x-length: 0.02\n# y-length: 22\n# x-unit: mm\n# y-unit: um\n# z-unit: nm\n"
        + text(Z * 1e3),
        {},
    ),
    "bare steps": ("X-Resolution\t1\nY-Resolution\t4\n" + text(Z), UM | {"spacing_um": 0.5}),
    "counted": (COUNTS + text(Z), {}),
    "counted, a line for each x": (COUNTS + text(Z.T), {}),
    "counted by points alone": (PIXELS + "Points: 41\n" + text(Z.T), {}),
    "counted by sizes": (PIXELS + "X Size: 41\nY Size: 12\n" + text(Z.T), {}),
    "counted, one column": (COUNTS + text(Z.reshape(-1, 1)), {}),
    "counted, one column with y fastest": (COUNTS + text(Z.T.reshape(-1, 1)), {}),
    "counted and wrapped": (COUNTS + wrapped(Z.ravel(), 10), {}),
    "counted, each row wrapped": (COUNTS + "".join(wrapped(row, 5) for row in Z), {}),
    "counted and numbered": (COUNTS + text(np.c_[NUMBERS, Z]), {}),
    "numbered rows": (text(np.c_[NUMBERS, Z]), STEPS),
    "numbered rows, with y": (COUNTS + text(np.c_[NUMBERS, Y, Z]), UM),
    "rows with their count": (text(np.c_[NUMBERS, np.full(12, 41), Z]), STEPS),
    "rows numbered at the end": (text(np.c_[Z, NUMBERS]), STEPS),
    "counted as a width and a height": ("Width: 41\nHeight: 12\n" + text(Z.T), STEPS),
    "counted under another name": ("Shape: 12 x 41\n" + text(Z.reshape(-1, 1)), STEPS),
    "counted by bare numbers": ("41 12\n" + text(Z.reshape(-1, 1)), STEPS),
    "points with their indices": (text(np.c_[POINTS[:, :2] * [2, 0.5], POINTS]), UM),
    "named rows": (text([f"Line {n}", *row] for n, row in enumerate(Z)), STEPS),
    "named columns": (text([[f"Trace {n}" for n in NUMBERS], *Z.T]), STEPS),
    "x beside named columns": (
        text([["x (um)", *(f"Trace {n} (um)" for n in NUMBERS)], *np.c_[X, Z.T]]),
        {"y_spacing_um": 2},
    ),
    "a counter and x beside columns": (
        text([["No", "x (um)", *(f"z{n} (um)" for n in NUMBERS)], *np.c_[:41, X, Z.T]]),
        {"y_spacing_um": 2},
    ),
    "axes": (with_axes([""], X, Y, Z), UM),
    "axes with no corner": (with_axes([], X, Y, Z), UM),
    "axes with a zero corner": (with_axes([0], X, Y, Z), UM),
    "x down the side": (with_axes(["x\\y"], Y, X, Z.T), UM),
    "y descending": (with_axes(["y\\x"], X, Y[::-1], Z[::-1]), UM),
    "a data frame": (with_axes([""], range(41), range(12), Z), STEPS),
    "points": (text(POINTS), UM),
    "points with y fastest": (text(Y_FASTEST), UM),
    "points in a serpentine": (text(SERPENTINE.reshape(-1, 3)), UM),
    "points in no order": (text(np.random.default_rng(0).permutation(POINTS)), UM),
    "points with a counter": (text(np.c_[1:493, POINTS]), UM),
    "points with an intensity": (text(np.c_[POINTS, Z.ravel() ** 2]), UM),
    "points under counts": (COUNTS + text(POINTS), UM),
    "points in three units": ("x (mm),y (nm),z (um)\n" + text(POINTS * [1e-3, 1e3, 1], ","), {}),
    "points as z, y, x": ("z_um,y_um,x_um\n" + text(POINTS[:, ::-1], ","), {}),
    "points by encoders": (
        "Counter\tAltitude (µm)\tEncoder1 (µm)\tEncoder2 (µm)\tRow number\n"
        + text(np.c_[37:529, POINTS[:, [2, 0, 1]], np.repeat(NUMBERS, 41)]),
        {},
    ),
    "points by pixel": (
        PIXELS + "Row,Col,Height\n" + text(POINTS[:, [1, 0, 2]] * [0.5, 2, 1], ","),
        {},
    ),
    "a long table": (
        "Sample,x (um),z (um)\n" + text(np.c_[np.repeat(NUMBERS, 41), POINTS[:, ::2]], ","),
        {"y_spacing_um": 2},
    ),
    "Gwyddion in Czech, after a channel in volts": (
        "".join(
            GWYDDION.format("Kanál", "Šířka", "Výška", "Jednotky hodnot", unit) + text(values)
            for unit, values in (("V", Z**2), ("m", Z * 1e-6))
        ),
        {},
    ),
    "Gwyddion in Japanese": (
        GWYDDION.replace(": ", "：").format("チャネル", "幅", "高さ", "値の単位", "nm")
        + text(Z * 1e3),
        {},
    ),
    "Wyko in nm": (WYKO.format(0, 1) + text(Z.T * 1e3) + INTENSITY + text(Z.T), {}),
    "Wyko in waves": ((WYKO.format(0, 0) + text(Z.T * 4)).replace("\t", ","), {}),
    "Wyko by pixel": (WYKO.format(1, 1) + text(Y_FASTEST * [2, 0.5, 1e3]), {}),
    "Zygo ASCII": (
        'Zygo ASCII Data File - Format 2\n1 8 3 5 ""\n0 0 2 1 1 255\n0 0 41 12\n""\n""\n""\n'
        '0 0.5 8.192e-07 0 1 0 5e-07 1\n41 12 0 0 0 0 ""\n0\n0 1\n0 ""\n1 0\n""\n#\n7 9\n#\n'
        + wrapped((Z.ravel() * 1e4).round(), 10)
        + "#\n",
        {"y_spacing_um": 2},
    ),
    "ISO 25178-71": (
        "aISO-1.0\nNumPoints = 41\nNumProfiles = 12\nXscale = 5e-7\nYscale = 2e-6\nZscale = 1e-6\n"
        f"*\n{text(Z)}*\n",
        {},
    ),
    "npy": (saved(np.save, arr=Z), STEPS),
    "npy of points": (saved(np.save, arr=POINTS), UM),
    "npy of points in rows": (saved(np.save, arr=POINTS.T), UM),
    "npz with axes": (saved(np.savez, x_um=X, y_mm=Y / 1e3, z_um=Z.T), {}),
    "npz with steps": (saved(np.savez, z_um=Z, dx_um=0.5, dy_um=2), {}),
    "MATLAB's ndgrid": (saved(matlab, X=np.tile(X, (12, 1)).T, Y=np.tile(Y, (41, 1)), Z=Z.T), UM),
    "HDF5": (saved(hdf5, data=(Z, "")), STEPS),
    "HDF5 with x first": (saved(hdf5, data=(Z.T, "")), STEPS | {"along": "y"}),
    "HDF5 with axes": (saved(hdf5, x=(X / 1e3, "mm"), y=(Y, "um"), height=(Z * 1e3, "nm")), {}),
    "HDF5 with steps": (saved(hdf5, attributes={"dx_um": 0.5, "dy_um": 2}, z=(Z, "um")), {}),
}


def assert_same(surface, atol=1e-9):
    np.testing.assert_allclose(surface.z_um, Z, atol=atol)
    assert (surface.dx_um, surface.dy_um) == pytest.approx((0.5, 2))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(sample, layout):
    content, options = LAYOUTS[layout]
    path = sample.save(content)
    assert_same(fem.read_map(path, **options))
    options = {key: value for key, value in options.items() if key != "y_spacing_um"}
    row = 12 * ("volts" in layout) + (8 if "descending" in layout else 3)
    line = fem.read_profile(path, row=row, **options)
    np.testing.assert_allclose([line.x_um, line.z_um], [X, Z[3]], atol=1e-9)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (COUNTS + text(Z[:-1]), {}, "counts 12 rows of 41 points, but it holds 11"),
        (COUNTS + text(Z.reshape(-1, 1)[:-5]), {}, "cut short"),
        (WYKO.format(0, 1) + text(Z.T[:-1]), {}, "promises 492 values"),
        (text(Z).replace(str(Z[6, 9]), "1.2x3"), STEPS, "Line 7,"),
        (text(Z).replace(str(Z[0, 9]), "1.2x3"), STEPS, "Line 1,"),
        (text(Z).replace(str(Z[11, 0]), "oops"), STEPS, "Line 12,"),
        (re.sub(r"-([\d.]+)", r"(\1)", text(Z)), STEPS, "not a row of numbers"),
        (text(Z), UM, "--spacing"),
        (text(Z[:3]), STEPS, "needs 4 each way"),
        (text(np.c_[X, Z[0]]), UM, "one profile, and not a map"),
        (text(np.c_[Y, Z]), STEPS, "Name it x or y"),
        (text(POINTS ** [1, 1.5, 1]), UM, "steps in y are uneven"),
        (text(np.r_[POINTS, [[1, 2, 9]]]), UM, "x = 1, y = 2 has two heights"),
        ("x,y,z\n" + text(np.random.default_rng(0).random((99, 3)), ","), UM, "on a grid"),
        (LAYOUTS["a long table"][0], {}, "12 separate traces.*--y-spacing"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 50 else "",
)
def test_refusals(sample, content, options, cause):
    with pytest.raises(fem.InputError, match=cause):
        fem.read_map(sample.save(content), **options)


def test_a_column_with_no_x_is_left_out_with_a_warning(sample):
    surface = fem.read_map(sample.save(with_axes(["y\\x"], [np.nan, *X[1:]], Y, Z)), **UM)
    np.testing.assert_array_equal(surface.z_um, Z[:, 1:])
    assert "have no x" in surface.warnings[0]


def test_sampling_lengths_do_not_make_a_trace_a_map(sample):
    header = "Sampling lengths: 5\nPoints in each: 120\n"
    trace = sample.read(header + text(sample.z[:600, None]), unit="um", spacing_um=0.5)
    assert trace.points == 600


def test_groups_and_structures_are_separate_measurements(sample):
    def grouped(buffer, **groups):
        with h5py.File(buffer, "w") as file:
            for group, arrays in groups.items():
                file.update({f"{group}/{name}": array for name, array in arrays.items()})

    groups = {"a": {"x": 2 * X, "z": Z[0]}, "b": {"x": X, "z": Z[1]}}
    for save in (grouped, matlab):
        first, second = fem.read_profiles(sample.save(saved(save, **groups)), **UM)
        np.testing.assert_array_equal([first.x_um, first.z_um], [2 * X, Z[0]])
        np.testing.assert_array_equal([second.x_um, second.z_um], [X, Z[1]])


def test_points_and_rows_that_are_left_out_are_drop_outs(sample):
    lost = np.zeros(Z.shape, dtype=bool)
    lost[5] = lost[2, :4] = lost[8, 20] = True
    surface = fem.read_map(sample.save(text(POINTS[~lost.ravel()])), unit="um")
    np.testing.assert_array_equal(surface.z_um, np.where(lost, np.nan, Z))
    assert surface.dy_um == pytest.approx(2)


@pytest.mark.parametrize("separator", ",\t")
def test_a_round_map_with_empty_corners_keeps_its_width(sample, separator, monkeypatch):
    monkeypatch.setattr("fem.reading.tables.dialect.SAMPLE_CHARACTERS", 1)  # as for a large one
    x, y = np.meshgrid(*2 * [np.arange(-30, 31)])
    z = np.where(np.hypot(x, y) <= 30, np.cos(x + 0.5) + np.sin(y / 2), np.nan)
    path = sample.save(text(z, separator).replace("nan", ""))
    np.testing.assert_array_equal(fem.read_map(path, **STEPS).z_um, z)


def test_a_stage_that_wanders_still_makes_a_grid(sample):
    wander = np.random.default_rng(0).normal(0, 0.01, POINTS.shape) * [1, 1, 0]
    surface = fem.read_map(sample.save(text((POINTS + wander).round(4))), unit="um")
    np.testing.assert_array_equal(surface.z_um, Z)
    assert (surface.dx_um, surface.dy_um) == pytest.approx((0.5, 2), rel=1e-3)


@pytest.mark.parametrize(
    "heights",
    [
        lambda x, y: 0.1 * x + np.cos(x) * np.sin(y),  # its first row is as even as an axis
        lambda x, y: 0.1 * y + np.cos(x),
        lambda x, y: np.cos(np.pi / 8 * (x - y)),  # its rows join end to end
        lambda x, y: -np.exp(-((x - 16) ** 2 + (y - 16) ** 2) / 9),
    ],
)
def test_a_regular_surface_loses_no_row_to_an_axis(sample, heights):
    z = heights(*np.meshgrid(np.arange(32.0), np.arange(32.0)))
    np.testing.assert_array_equal(fem.read_map(sample.save(text(z)), **STEPS).z_um, z)


@pytest.mark.parametrize("tilt", [(0, 0), (0.05, 0.02), (1, 1), (0, 0.5)])
@pytest.mark.parametrize("shape", [(16, 16), (9, 100), (64, 33)])
def test_a_tilted_plane_with_a_pit_or_a_wave_loses_no_row(sample, shape, tilt):
    y, x = np.indices(shape)
    pit = -2 * np.exp(-((x - x.mean()) ** 2 + (y - y.mean()) ** 2) / 6)
    for texture in (pit, np.cos(x / 2), np.cos(y / 2)):
        z = (texture + tilt[0] * x + tilt[1] * y).round(4)
        np.testing.assert_array_equal(fem.read_map(sample.save(text(z)), **STEPS).z_um, z)


def test_a_step_in_y_that_is_assumed_is_said(sample):
    path = sample.save(text([X, *Z]))
    assert "taken as square" in fem.read_map(path, unit="um").warnings[0]


def test_a_spacing_that_overrules_the_file_keeps_the_shape_of_a_pixel(sample):
    surface = fem.read_map(sample.save(PIXELS + text(Z)), spacing_um=1)
    assert (surface.dx_um, surface.dy_um) == (1, 4)


def test_one_line_points_to_the_whole_map(sample):
    assert "--model 3d" in " ".join(sample.read(PIXELS + text(Z)).notes)
    assert "--model 3d" not in " ".join(sample.read(text(np.c_[X, Z[0]]), **UM).notes)


def test_nanofocus(sample):
    header = bytearray(3468)
    struct.pack_into("<2d5s", header, 16, Z.min(), Z.max(), b"OM_MS")
    struct.pack_into("<2I2d", header, 1368, 41, 12, 500, 2000)
    counts = (1 + (Z - Z.min()) / np.ptp(Z) * 65534).round().astype("<u2")
    assert_same(fem.read_map(sample.save(bytes(header) + counts.tobytes())), atol=1e-4)
    counts[3, 3] = 0
    assert np.isnan(fem.read_map(sample.save(bytes(header) + counts.tobytes())).z_um[3, 3])


@pytest.mark.parametrize(("form", "encoding"), [("bcrf", "ascii"), ("bcrf_unicode", "utf-16-le")])
def test_bcr_whose_header_is_most_of_the_file(sample, form, encoding):
    pytest.importorskip("SurfaceTopography", reason="needs the extra 'instruments'")
    header = f"fileformat = {form}\nxpixels = 41\nypixels = 12\nxlength = 20500\nylength = 24000\n"
    content = header.ljust(2048).encode(encoding) + (Z * 1e3).astype("<f4").tobytes()
    assert_same(fem.read_map(sample.save(content)), atol=1e-6)


def test_netcdf_as_surface_topography_writes_it(sample):
    package = pytest.importorskip("SurfaceTopography", reason="needs the extra 'instruments'")
    package.Topography(Z.T, (20.5, 24), unit="µm").to_netcdf(str(sample.folder / "map.nc"))
    assert_same(fem.read_map(sample.folder / "map.nc"))


@pytest.mark.parametrize("columns", [4, 41])
def test_a_written_map_comes_back_exactly(tmp_path, columns):
    z = Z[:, :columns].copy()
    z[4, 1:3] = np.nan
    raw = fem.HeightMap(z, 0.3, 0.7)
    for surface in (raw, raw.conditioned(short_cutoff_um=0.8)):
        fem.write_map(surface, tmp_path / "map.csv")
        back = fem.read_map(tmp_path / "map.csv")
        for name in ("z_um", "dx_um", "dy_um", "is_conditioned", "short_cutoff_um", "filled"):
            np.testing.assert_array_equal(getattr(back, name), getattr(surface, name))
    assert back.conditioned() is back


def test_a_written_map_survives_a_spreadsheet_but_not_a_cut(sample, tmp_path):
    fem.write_map(replace(fem.HeightMap(Z, 0.5, 2), is_conditioned=True), tmp_path / "map.csv")
    comment, *rows = (tmp_path / "map.csv").read_text().splitlines()
    cells = ";".join('"' + cell.replace('"', '""') + '"' for cell in comment.split(","))
    rows = [row.replace(",", ";").replace(".", ",") for row in rows]
    back = fem.read_map(sample.save("\n".join([cells, *rows])))
    assert_same(back)
    assert back.is_conditioned
    with pytest.raises(fem.InputError, match="cut short"):
        fem.read_map(sample.save("\n".join([cells, *rows[:-1]])))


def test_the_milled_map(shared):
    pytest.importorskip("SurfaceTopography", reason="needs the extra 'instruments'")
    surface = fem.read_map(shared / "profiles/milled-map.opd")
    assert surface.z_um.shape == (480, 736)
    assert (surface.dx_um, surface.dy_um) == pytest.approx((1.634, 1.907), abs=5e-4)
    found = fem.areal_roughness(surface.conditioned(short_cutoff_um=25))
    assert (found.sa_um, found.sq_um) == pytest.approx((0.885, 1.120), rel=3e-3)
