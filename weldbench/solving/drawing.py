"""A solve's views as a few bytes, which travel back from a worker and lie in the result store.

They are a line of JSON and then the arrays, compressed. The solver version covers this file, so a
drawing is only ever read by the code that wrote it.
"""

import json
import math
import zlib
from collections.abc import Sequence
from io import BytesIO
from typing import Any

import numpy as np

from weldbench.fem import views
from weldbench.fem.views import View

_RECORDS: dict[str, Any] = {
    record.__name__: record
    for record in (
        *(views.Chart, views.Series, views.SolidView, views.Focus),
        *(views.DeformedBeam, views.PipeView, views.AlongPipe),
    )
}
_IN_FULL = "position"  # along a pipe, which may be a chainage of many kilometres
_QUICKEST = 1


def packed(shown: Sequence[View]) -> bytes:
    """With their arrays in single precision.

    >>> (chart,) = unpacked(packed([views.Chart.response("x", [0, 1], "y", np.array([0.5, 2]))]))
    >>> chart.series[0]
    Series(label='FE', x=(0, 1), y=array([0.5, 2. ]), style='line', error=None)
    """
    arrays: list[bytes] = []

    def plain(value: Any, name: str = "") -> Any:
        if isinstance(value, np.ndarray):
            kind = "<i4" if value.dtype.kind in "iu" else "<f8" if name == _IN_FULL else "<f4"
            # Column by column and byte by byte, since those that are alike then lie together.
            numbers = value.T.astype(kind, order="C").reshape(-1, 1)
            arrays.append(numbers.view(np.uint8).T.tobytes())
            return {"array": kind, "shape": value.shape}
        if (record := type(value).__name__) in _RECORDS:
            return {"record": record, "fields": [*map(plain, value, value._fields)]}
        return [*map(plain, value)] if isinstance(value, list | tuple) else value

    head = json.dumps(plain(shown)).encode()
    return zlib.compress(b"".join([head, b"\n", *arrays]), _QUICKEST)


def unpacked(drawing: bytes) -> tuple[View, ...]:
    """The views again. Damage is a `zlib.error`, by the checksum."""
    stream = BytesIO(zlib.decompress(drawing))

    def rebuilt(value: Any) -> Any:
        if isinstance(value, list):
            return (*map(rebuilt, value),)
        if not isinstance(value, dict):
            return value
        if "record" in value:
            return _RECORDS[value["record"]](*rebuilt(value["fields"]))
        kind, shape = np.dtype(value["array"]), value["shape"]
        planes = np.frombuffer(stream.read(kind.itemsize * math.prod(shape)), np.uint8)
        numbers = planes.reshape(kind.itemsize, -1).T.copy().view(kind).reshape(shape[::-1]).T
        return numbers.astype(np.int64 if kind.kind == "i" else float, order="C")

    shown: tuple[View, ...] = rebuilt(json.loads(stream.readline()))
    return shown
