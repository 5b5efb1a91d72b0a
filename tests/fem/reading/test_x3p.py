"""X3P, as the standard allows it to be written."""

import zipfile

import numpy as np
import pytest

import fem

Z_UM = np.random.default_rng(0).normal(size=(9, 20)).round(3)
LINK = "<DataLink><PointDataLink>bindata/data.bin</PointDataLink>{}</DataLink>"


def axis(name, kind, data_type="D", increment=1, offset=0):
    return (
        f"<C{name}><AxisType>{kind}</AxisType><DataType>{data_type}</DataType>"
        f"<Increment>{increment}</Increment><Offset>{offset}</Offset></C{name}>"
    )


GRID = axis("X", "I", increment=5e-7) + axis("Y", "I", increment=2e-6)


def x3p(folder, members, axes=None, data=None, revision="ISO5436 - 2000", top="", layers=1):
    main = (
        '<p:ISO5436_2 xmlns:p="http://www.opengps.eu/2008/ISO5436_2"><Record1>'
        f"<Revision>{revision}</Revision><FeatureType>SUR</FeatureType>"
        f"<Axes>{axes or GRID + axis('Z', 'A')}</Axes></Record1><Record3><MatrixDimension>"
        f"<SizeX>20</SizeX><SizeY>9</SizeY><SizeZ>{layers}</SizeZ></MatrixDimension>"
        f"{data or LINK.format('')}</Record3></p:ISO5436_2>"
    )
    with zipfile.ZipFile(folder / "map.x3p", "w") as archive:
        archive.writestr(f"{top}main.xml", main)
        for name, values in members.items():
            archive.writestr(f"{top}bindata/{name}.bin", values.tobytes())
    return folder / "map.x3p"


def assert_is_the_map(path, lost=None):
    found, expected = fem.read_map(path), Z_UM.copy()
    if lost:
        expected[lost] = np.nan
    np.testing.assert_allclose(found.z_um, expected, atol=1e-4)
    assert (found.dx_um, found.dy_um) == pytest.approx((0.5, 2))


@pytest.mark.parametrize("revision", ["ISO5436 - 2000", "ISO25178-72:2017/DAM1"])
@pytest.mark.parametrize("top", ["", "scan 1/"])
def test_revisions_and_folders(tmp_path, revision, top):
    assert_is_the_map(x3p(tmp_path, {"data": Z_UM * 1e-6}, revision=revision, top=top))


def test_whole_numbers_with_marks_of_validity(tmp_path):
    members = {
        "data": (1000 * (Z_UM - 3)).round().astype("<i2"),
        "valid": np.packbits(np.arange(180) != 43, bitorder="little"),
    }
    link = LINK.format("<ValidPointsLink>bindata/valid.bin</ValidPointsLink>")
    axes = GRID + axis("Z", "A", "I", 1e-9, 3e-6)
    assert_is_the_map(x3p(tmp_path, members, axes, link), lost=(2, 3))


def test_a_list_with_an_empty_datum(tmp_path):
    listed = "".join(f"<Datum>{'' if i == 43 else z}</Datum>" for i, z in enumerate(Z_UM.flat))
    axes = GRID + axis("Z", "A", increment=1e-6)
    assert_is_the_map(x3p(tmp_path, {}, axes, f"<DataList>{listed}</DataList>"), lost=(2, 3))


def test_absolute_positions(tmp_path):
    points = np.dstack([*np.meshgrid(0.5 * np.arange(20), 2.0 * np.arange(9)), Z_UM]) * 1e-6
    assert_is_the_map(x3p(tmp_path, {"data": points}, "".join(axis(name, "A") for name in "XYZ")))


@pytest.mark.parametrize("data_type", "IF")
def test_what_another_library_writes(tmp_path, data_type):
    library = pytest.importorskip("SurfaceTopography", reason="needs the extra 'instruments'")
    surface = library.Topography(Z_UM.T, (10, 18), unit="µm")
    surface.to_x3p(str(tmp_path / "map.x3p"), dtype=data_type)
    assert_is_the_map(tmp_path / "map.x3p")


def test_damage_is_told_from_what_is_not_read(tmp_path):
    for members in ({}, {"data": Z_UM[1:]}):
        with pytest.raises(fem.InputError, match="is damaged"):
            fem.read_map(x3p(tmp_path, members))
    path = x3p(tmp_path, {"data": np.r_[Z_UM, Z_UM]}, layers=2)
    with pytest.raises(fem.InputError, match="It holds 2 layers"):
        fem.read_map(path)
    path.write_bytes(path.read_bytes()[:900])
    with pytest.raises(fem.InputError, match="is damaged"):
        fem.read_map(path)


@pytest.mark.parametrize("increment", [0, 1e300, 1e-300, "nan"])
def test_an_absurd_increment_is_refused(tmp_path, increment):
    axes = axis("X", "I", increment=5e-7) + axis("Y", "I", increment=increment) + axis("Z", "A")
    with pytest.raises(fem.InputError):
        fem.read_map(x3p(tmp_path, {"data": Z_UM * 1e-6}, axes))
