"""Small files of our own, in the layouts of workbooks, arrays, maps and instruments."""

import gzip
import struct
import sys
import zipfile
import zlib

import h5py
import numpy as np
import openpyxl
import pytest
from scipy.io import savemat

import fem

ALONE = {"unit": "um", "spacing_um": 0.5}


def workbook(sample, **sheets):
    book = openpyxl.Workbook(write_only=True)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(sample.folder / "book.xlsx")
    return sample.folder / "book.xlsx"


def lines(matrix, separator="\t"):
    return "".join(separator.join(map(str, row)) + "\n" for row in matrix)


@pytest.fixture
def surface(sample):
    """Nine rows, of which the middle one is the sample."""
    return np.array([np.roll(sample.z, 40 * (row - 4)) for row in range(9)])


def test_a_plain_sheet(sample):
    rows = [[None, x / 1000, z] for x, z in zip(sample.x, sample.z, strict=True)]
    table = [["Shaft 7"], [], [None, "x (mm)", "z (µm)"], *rows]
    sample.assert_same(sample.read(workbook(sample, Notes=[["Ra", 1.5]], Trace=table)))


def test_a_legacy_workbook(sample):
    xlwt = pytest.importorskip("xlwt", reason="needs the extra 'test'")
    book = xlwt.Workbook()
    sheet = book.add_sheet("Trace")
    rows = [("Points", 601), ("x (mm)", "z (µm)"), *zip(sample.x / 1000, sample.z, strict=True)]
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    book.save(path := sample.folder / "old.xls")
    sample.assert_same(sample.read(path))
    np.testing.assert_array_equal(fem.read_table(path)["z (µm)"], sample.z)
    with pytest.raises(fem.InputError, match="damaged"):
        sample.read(sample.save(path.read_bytes()[:3000], "cut.xls"))


@pytest.mark.parametrize(("curve", "long_um"), [("R", 80), ("P", None)])
def test_mitutoyo(sample, curve, long_um):
    rows = [[None] * 4 + [x / 1000, z] for x, z in zip(sample.x, sample.z, strict=True)]
    for row, setting in zip(rows, ["CUT 0.08mm", f"CUV {curve}", "LS  2.5µm"], strict=False):
        row[:2] = "Ra     1.500  µm   ", setting
    for level, row in enumerate(rows[:100]):
        row[2:4] = level * 0.9, 99 - level
    profile = sample.read(workbook(sample, Certificate=[["Work Name"]], DATA=rows))
    sample.assert_same(profile)
    assert (profile.short_cutoff_um, profile.long_cutoff_um) == (2.5, long_um)
    assert profile.instrument_cutoffs_um == (2.5, 80)
    as_csv = lines([["" if cell is None else cell for cell in row] for row in rows], ",")
    sample.assert_same(sample.read(as_csv))


def test_arrays(sample, surface):
    x, z, folder = sample.x, sample.z, sample.folder
    for array in (z, z[:, None], surface):
        np.save(folder / "a.npy", array)
        savemat(folder / "a.mat", {"data": array})
        sample.assert_same(sample.read(folder / "a.npy", **ALONE))
        sample.assert_same(sample.read(folder / "a.mat", **ALONE))
    for array in (np.c_[x, z], np.c_[x, z].T):
        np.save(folder / "a.npy", array)
        sample.assert_same(sample.read(folder / "a.npy", unit="um"))
    for variables in (
        {"z_um": z, "x_mm": x / 1000},
        {"scan": {"z": z, "dx_um": 0.5, "unit": "um"}},
    ):
        savemat(folder / "a.mat", variables)
        sample.assert_same(sample.read(folder / "a.mat"))
    np.savez(folder / "a.npz", x_um=x, y_um=np.arange(9), z_um=surface.T)
    sample.assert_same(sample.read(folder / "a.npz"))


def test_matlab_7_3(sample):
    path = sample.folder / "new.mat"
    with h5py.File(path, "w", userblock_size=512) as file:
        file["z"] = sample.z[None, :]
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")
    sample.assert_same(sample.read(path, **ALONE))


def test_a_pickle_is_never_loaded(sample):
    np.save(sample.folder / "a.npy", np.array([{}] * 9), allow_pickle=True)
    with pytest.raises(fem.InputError, match="NumPy file of numbers"):
        sample.read(sample.folder / "a.npy", **ALONE)


def test_maps_as_text(sample, surface):
    gwyddion = "# Channel: Z\n# Width: 300.5 µm\n# Height: 4.5 µm\n# Value units: m\n"
    keyence = '"XY Calibration","500","nm"\n"Horizontal","601"\n"Unit","µm"\n\n"Height"\n'
    with_axes = [["y\\x", *sample.x], *([y, *row] for y, row in enumerate(surface))]
    cloud = [(x, y, z) for y, row in enumerate(surface) for x, z in zip(sample.x, row, strict=True)]
    holes = surface.astype(object)
    holes[0, :3] = holes[1, -2:] = holes[2, 50] = ""
    for text, options in [
        (lines(surface, " "), ALONE),
        (lines(holes, ","), ALONE),
        (lines(surface, ";").replace(".", ","), ALONE),
        (gwyddion + lines(surface * 1e-6), {}),
        (keyence + lines([[f'"{z}"' for z in row] for row in surface], ","), {}),
        (lines(with_axes, ","), {"unit": "um"}),
        (lines(with_axes, ",").replace("y\\x", ""), {"unit": "um"}),
        (lines(np.c_[sample.x, surface.T]), {"unit": "um"}),
        (lines(cloud, " "), {"unit": "um"}),
        ("X (um),Y (um),Z (um)\n" + lines(sorted(cloud), ","), {}),
    ]:
        sample.assert_same(sample.read(text, **options))
        np.testing.assert_allclose(sample.read(text, row=7, **options).z_um, surface[7])


def test_one_bad_line_of_a_map_fails_alone(sample, surface):
    surface[2] = np.nan
    file = fem.open_profiles(sample.save(lines(surface)), **ALONE)
    assert (len(file), file.rows(), list(file.rows(slice(0, None, 4)))) == (9, [4], [0, 4, 8])
    assert file[3].name == "trace.txt, row 3"
    with pytest.raises(fem.InputError, match="row 2: The trace is largely gaps"):
        file[2]


@pytest.mark.parametrize("width", [5, 10])
def test_heights_wrapped_over_lines(sample, width):
    text = lines([sample.z[start : start + width] for start in range(0, 601, width)], " ")
    profile = sample.read(text, **ALONE)
    sample.assert_same(profile)
    assert "one trace" in profile.warnings[0]


# A header, a template for the values, and a footer.
EXCHANGE = {
    "ISO 5436-2": (
        "ISO 5436-2:2012\0a\0\r\nPRF\0 1 ISO5436\0\r\nCX\0 I\0 601 mm\0 1.0e0 D\0 5e-4\r\n"
        "CZ\0 A\0 601 um\0 1.0e-3 D\0\r\n\x03\r\nDATE 1 May\0\r\n\x03\r\n",
        "{z_nm:.1f}",
        "\x03\r\n4711\r\n\x03\r\n\x1a",
    ),
    "ISO 25178-71": (
        "aISO-1.0\nNumPoints = 601\nNumProfiles = 1\nXscale = 5e-7\nZscale = 1.0E-9\n*\n",
        "{z_nm:.1f}",
        "*\nOperator = 7\n*\n",
    ),
    "Taylor Hobson": (
        "1 2\nPart 0.0e+000 PRF\nCX M 6.01e+002 MM 1.0e+000 D\nCZ M 6.01e+002 MM 1.0e-006 L\n"
        "EOR\nSTYLUS_RADIUS 2.0e-003 MM\nSPACING CX 5.0e-004\nEOR\n",
        "{z_nm:.1f}",
        "EOR\nEOF\n",
    ),
    "Mahr": (
        "[PROFILE_HEADER]\nNO_POINTS=601\n[PROFILE_VALUES]\n// X,Y,Z,C,Lock\n",
        "{i}={x_mm:.9f} 0.0 {z_mm:.9f} 0.0 0",
        "",
    ),
    "NPL XML": (
        "<?xml version='1.0'?>\n<!DOCTYPE DATA SYSTEM 'data.dtd'>\n"
        "<DATA><DATAFILE><UNITS>um</UNITS>"
        "<NUMPOINTS>601</NUMPOINTS><SPACING>0.5</SPACING><DATA_POINT_VALUES>",
        "{z}",
        "</DATA_POINT_VALUES></DATAFILE><ANALYSIS><UNITS>mm</UNITS></ANALYSIS></DATA>",
    ),
    "Zygo XYZ": (
        'Zygo XYZ Data File - Format 1\n1 8 3 5 ""\n0 0 0 0 0 0\n0 0 601 1\n""\n""\n""\n'
        "0 0.5 6.328e-07 0 1 0 5e-07 1\n#\n",
        "{i} 0 {z}",
        "602 0 No Data\n#\n",
    ),
}


@pytest.mark.parametrize("kind", EXCHANGE)
def test_exchange_formats(sample, kind):
    header, row, footer = EXCHANGE[kind]
    profile = sample.read(header + sample.rows(row) + footer)
    sample.assert_same(profile)
    assert profile.notes[0].startswith(kind)


@pytest.mark.parametrize("kind", [kind for kind in EXCHANGE if kind != "Zygo XYZ"])
def test_exchange_formats_cut_short(sample, kind):
    header, row, footer = EXCHANGE[kind]
    with pytest.raises(fem.InputError, match="cut short"):
        sample.read(header + sample.rows(row, sample.x[:400], sample.z[:400]) + footer)


def test_gzip(sample):
    sample.assert_same(sample.read(gzip.compress(sample.rows("{z}").encode()), **ALONE))


def digital_surf(counts, streams=0):
    """A .sur file of nanometres, on pixels of 0.5 by 2 µm, plain or in so many zlib streams."""
    head = bytearray(512)
    struct.pack_into("<12s4H", head, 0, b"DSCOMPRESSED" if streams else b"DIGITAL SURF", 0, 1, 1, 2)
    rows, points = counts.shape
    sizes = 32, counts.min(), counts.max(), points, rows, counts.size, 0.0005, 0.002, 1e-6
    struct.pack_into("<H5i3f", head, 98, *sizes)
    struct.pack_into("<96s3f", head, 180, b"mm".ljust(16) * 6, 1, 1, 1)
    struct.pack_into("<H", head, 334, len(comment := b"Shaft 7"))
    if not streams:
        return bytes(head) + comment + counts.tobytes()
    parts = [part.tobytes() for part in np.array_split(counts.ravel(), streams)]
    packed = [zlib.compress(part) for part in parts]
    directory = [size for pair in zip(parts, packed, strict=True) for size in map(len, pair)]
    return b"".join([head, comment, np.array([streams, *directory], "<u4").tobytes(), *packed])


@pytest.mark.parametrize("streams", [0, 1, 3])
def test_a_vendor_format_plain_or_compressed(sample, surface, streams):
    pytest.importorskip("SurfaceTopography", reason="needs the extra 'instruments'")
    counts = (1000 * surface).round().astype("<i4")
    found = fem.read_map(sample.save(digital_surf(counts, streams), "map.sur"))
    np.testing.assert_allclose(found.z_um, counts / 1000, atol=1e-5)
    assert (found.dx_um, found.dy_um) == pytest.approx((0.5, 2))


def test_only_a_broken_file_is_called_damaged(sample, surface):
    pytest.importorskip("SurfaceTopography", reason="needs the extra 'instruments'")
    packed = digital_surf((1000 * surface).astype("<i4"), 2)
    with pytest.raises(fem.InputError, match="damaged"):
        sample.read(packed[:-100])
    with zipfile.ZipFile(sample.folder / "other.ods", "w") as archive:
        archive.writestr("content.xml", "<office/>")
    whole = (sample.folder / "other.ods").read_bytes()
    unknown = {"a.bin": np.random.default_rng(0).bytes(5000), "a.zip": whole, "a.ods": whole}
    for name, data in (unknown | {"a.nc": b"CDF\x05" + bytes(200)}).items():
        with pytest.raises(fem.InputError, match=r"CSV|nccopy") as refusal:
            fem.read_profile(sample.save(data, name))
        assert "damaged" not in str(refusal.value)


def test_without_the_extra_the_error_names_it(sample, surface, monkeypatch):
    monkeypatch.setitem(sys.modules, "SurfaceTopography.IO", None)
    with pytest.raises(fem.InputError, match=r"pip install .*\[instruments\]"):
        sample.read(digital_surf(surface.astype("<i4")))
