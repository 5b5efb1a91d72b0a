"""X3P (ISO 25178-72): a zip archive of main.xml and, as a rule, binary points. Lengths are in m.

SurfaceTopography 1.27 and surfalize 0.19 refuse profiles and archives with a folder on top, and so
the format is read here. Its revisions differ in nothing that is read.
"""

import io
import math
import zipfile
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from fem.arrays import Floats
from fem.errors import InputError
from fem.reading.files import MAX_FILE_BYTES, MAX_VALUES, parsing, require_at_most
from fem.reading.traces.layout import interpret
from fem.reading.traces.trace import Contents, Stated, height_map

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

TYPES = {"I": "<i2", "L": "<i4", "F": "<f4", "D": "<f8"}
IN_METRES = Stated(x_unit="m", y_unit="m", z_unit="m")


def read(data: bytes) -> Contents | None:
    """None for any other file."""
    if not data.startswith(b"PK\x03\x04"):
        return None
    from defusedxml import ElementTree

    with parsing("a zip archive"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = {_plain(member.filename): member for member in archive.infolist()}
        folders = [name[:-8] for name in members if name.rpartition("/")[2] == "main.xml"]
        if not folders:
            return None
        if len(folders) > 1:
            raise InputError(f"It holds {len(folders)} X3P measurements. Zip each by itself.")

        def member(name: str) -> bytes:
            if (found := members.get(folders[0] + _plain(name))) is None:
                raise InputError(f"It is damaged: its archive lacks {name}. Export it again.")
            require_at_most(found.file_size, MAX_FILE_BYTES, "bytes when unpacked")
            return archive.read(found)

        with parsing("X3P"):
            root = ElementTree.fromstring(member("main.xml"))
            for element in root.iter():
                element.tag = element.tag.rpartition("}")[2]
            return _contents(root, member) if root.tag.startswith("ISO") else None


def _plain(name: str) -> str:
    return name.replace("\\", "/").removeprefix("./").lower()


def _text(root: "Element", path: str, default: str | None = None) -> str:
    if text := root.findtext(path, "").strip() or default:
        return text
    raise InputError(f"Its main.xml lacks {path}. Export it again, or as CSV.")


def _contents(root: "Element", member: Callable[[str], bytes]) -> Contents:
    shape = _shape(root)
    axes = {axis: f"Record1/Axes/C{axis.upper()}" for axis in "xyz"}
    # An absolute axis has a number for each point. An incremental one counts the rows or columns.
    absolute = [axis for axis in "xy" if _text(root, f"{axes[axis]}/AxisType") == "A"] + ["z"]
    if root.find("Record3/DataLink") is None:
        columns = _listed(root, len(absolute), math.prod(shape))
    else:
        types = [TYPES[_text(root, f"{axes[axis]}/DataType")] for axis in absolute]
        columns = _binary(root, member, types, math.prod(shape))
    numbers: dict[str, np.ndarray] = {"y": np.arange(shape[0])[:, None], "x": np.arange(shape[1])}
    numbers |= {axis: column.reshape(shape) for axis, column in zip(absolute, columns, strict=True)}

    def metres(axis: str) -> Floats:
        """Only an axis that counts several points cannot do without its increment."""
        default = "1" if axis in absolute or numbers[axis].size == 1 else None
        values = numbers[axis] * float(_text(root, f"{axes[axis]}/Increment", default))
        return values + (float(_text(root, f"{axes[axis]}/Offset", "0")) if axis == "z" else 0)

    x, y, z = map(metres, "xyz")
    if absolute != ["z"]:
        points = np.column_stack([each.ravel() for each in np.broadcast_arrays(x, y, z)])
        contents = interpret(points, ["x", "y", "z"], IN_METRES, "X3P")
    elif shape[1] == 1:  # a profile along y
        contents = height_map("X3P", z.T, IN_METRES, y.ravel())
    else:
        contents = height_map("X3P", z, IN_METRES, x, y.ravel())
    return contents.warned(*_rotation_warnings(root))


def _shape(root: "Element") -> tuple[int, int]:
    if count := root.findtext("Record3/ListDimension"):
        points, rows, layers = int(count), 1, 1
    else:
        points, rows, layers = (int(_text(root, f"Record3/MatrixDimension/Size{a}")) for a in "XYZ")
    if layers > 1:
        raise InputError(f"It holds {layers} layers. Export the one that is the surface.")
    require_at_most(points * rows, MAX_VALUES, "values")
    return rows, points


def _listed(root: "Element", width: int, count: int) -> list[Floats]:
    """A point that was not measured has an empty Datum."""
    texts = [(datum.text or "").strip() for datum in root.iterfind("Record3/DataList/Datum")]
    _require_count(len(texts), count, "points")
    cells = [text.split(";") if text else [""] * width for text in texts]
    values = np.array([[float(cell.strip() or "nan") for cell in row] for row in cells])
    return list(values.T[-width:])


def _binary(
    root: "Element", member: Callable[[str], bytes], types: list[str], count: int
) -> list[Floats]:
    point = np.dtype([("", each) for each in types])
    data = member(_text(root, "Record3/DataLink/PointDataLink"))
    _require_count(len(data), count * point.itemsize, "bytes of points")
    records = np.frombuffer(data, point)
    columns = [records[name].astype(float) for name in point.names or ()]
    if link := root.findtext("Record3/DataLink/ValidPointsLink", "").strip():
        bits = np.unpackbits(np.frombuffer(member(link), np.uint8), bitorder="little")[:count]
        _require_count(bits.size, count, "marks of validity")
        columns[-1][bits == 0] = np.nan
    return columns


def _require_count(held: int, promised: int, things: str) -> None:
    if held != promised:
        raise InputError(
            f"It is damaged: its main.xml promises {promised:,} {things}, but it holds {held:,}. "
            "Export it again."
        )


def _rotation_warnings(root: "Element") -> list[str]:
    if root.find(rotation := "Record1/Axes/Rotation") is None:
        return []
    matrix = [[float(_text(root, f"{rotation}/r{i}{j}", "0")) for j in "123"] for i in "123"]
    if np.allclose(matrix, np.eye(3), atol=1e-3):
        return []
    return [
        "Its axes have a rotation, which was not applied: x, y and z are those of the scan. "
        "Check that the material lies below, and measure --angle from the scan's x."
    ]
