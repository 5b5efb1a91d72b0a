"""Digital Surf's compressed .sur, unpacked to the plain form that SurfaceTopography reads."""

import struct
import zlib

from fem.reading.files import MAX_FILE_BYTES, parsing, require_at_most

PLAIN, COMPRESSED = b"DIGITAL SURF", b"DSCOMPRESSED"
TEXT_SIZES_AT, HEADER_BYTES = 334, 512


def uncompressed(data: bytes) -> bytes:
    """The first object of a compressed file.

    After the header and two texts come a count of zlib streams, two sizes for each, and then the
    streams.
    """
    with parsing("a compressed Digital Surf file"):
        start = HEADER_BYTES + sum(struct.unpack_from("<2H", data, TEXT_SIZES_AT))
        (count,) = struct.unpack_from("<I", data, start)
        sizes = struct.unpack_from(f"<{2 * count}I", data, start + 4)
        require_at_most(sum(sizes[::2]), MAX_FILE_BYTES, "bytes when unpacked")
        parts, at = [PLAIN, data[len(PLAIN) : start]], start + 4 + 8 * count
        for whole, packed in zip(sizes[::2], sizes[1::2], strict=True):
            stream = zlib.decompressobj()
            parts.append(stream.decompress(data[at : at + packed], whole + 1))
            if len(parts[-1]) != whole or not stream.eof:
                raise EOFError("a stream does not have its stated size")
            at += packed
    return b"".join(parts)
