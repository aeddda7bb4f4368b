"""Which samples are copies of one design, and which belong to one test series.

A copy says how well a test repeats, and nothing of the cases between the designs. So copies are
held out together, and count once.
"""

from typing import NamedTuple, Self

import numpy as np

from weldbench.core.arrays import Array, Indices
from weldbench.surrogates.box import Box, feature_axes, features

FEWEST_DESIGNS = 5
FEWEST_LEVELS = 3
"""The designs that are enough where a formula gives the trend, as for fatigue tests."""
_NEAR = 0.25  # of the spacing that the designs would have if they were spread evenly
_FARTHEST = 0.12  # of a range: samples that differ by more are never copies
_MEASURED = 0.03  # of a range: samples that differ by less may be copies, however few that leaves
_LEAP, _APART = 4, 0.06  # times the width of the copies so far, and of a range
_FLAT = 0.05  # the samples' spread in a direction that they do not fill, over their widest
_NARROW = 0.25  # an input's range, over its largest value


class Grouping(NamedTuple):
    """For each sample, the number of its design and of its series."""

    designs: Indices
    series: Indices | None = None

    @classmethod
    def distinct(cls, count: int) -> Self:
        """For `count` samples with no copies and no series."""
        return cls(np.arange(count))

    def only(self, rows: Indices) -> Self:
        """For the samples in `rows`."""
        return type(self)(self.designs[rows], None if self.series is None else self.series[rows])


def count(labels: Indices) -> int:
    """How many designs, or series, there are among `labels`."""
    return len(np.unique(labels))


def positions(box: Box, points: Array) -> Array:
    """The features of `points`, with those of a narrow range drawn together.

    A diameter that was measured as 609 to 611 mm spans its whole range within one design. It must
    not part that design's copies, unless no input varies more.
    """
    spans = np.array([(x.high - x.low) / max(abs(x.low), abs(x.high)) for x in feature_axes(box)])
    return np.asarray(features(box, points) * np.minimum(spans / min(spans.max(), _NARROW), 1.0))


def designs(places: Array) -> Indices:
    """A number for each row of `places`, which its exact and near copies share.

    Copies differ, in every input, by under a quarter of the even spacing of the designs. Numbers
    start at 0, in the order of the rows.

    >>> designs(np.array([[0.0], [0.5], [0.01], [1.0], [0.5]])).tolist()
    [0, 1, 0, 2, 1]
    """
    from scipy.cluster.hierarchy import fcluster, linkage  # slow to import
    from scipy.spatial.distance import pdist

    if len(places) < 2:
        return np.arange(len(places))
    tree = linkage(pdist(places, "chebyshev"), "complete")
    widths, left = tree[:, 2], np.arange(len(places) - 1, 0, -1)  # at each merge
    allowed = np.minimum(_NEAR * left ** (-1 / _dimensions(places)), _FARTHEST)
    allowed[left < FEWEST_DESIGNS] = _MEASURED
    # Where the copies are plainly tighter than the next samples, those are designs of their own.
    is_leap = widths[1:] > np.maximum(_LEAP * widths[:-1], _APART)
    allowed[1:][np.cumsum(is_leap) > 0] = 0.0
    labels = fcluster(tree, widths[widths <= allowed].max(initial=0.0), "distance")
    _, first, inverse = np.unique(labels, return_index=True, return_inverse=True)
    return np.asarray(np.argsort(np.argsort(first))[inverse])


def _dimensions(places: Array) -> int:
    """How many directions the samples spread in. Along a line, even designs lie closer together."""
    spreads = np.linalg.svd(places - places.mean(axis=0), compute_uv=False)
    return int(np.sum(spreads >= _FLAT * spreads[0]))
