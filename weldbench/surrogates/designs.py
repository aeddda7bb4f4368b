"""Where the samples lie: which are copies of one design, and what part of the ranges they fill.

A copy says how well a test repeats, and nothing of the cases between the designs. So copies are
held out together, and count once.

Rows of test data often lie along a line, or in one corner. A case can then be within every range,
and yet be like no sample.
"""

import math
from typing import NamedTuple, Self

import numpy as np

from weldbench.core.arrays import Array, Indices, Mask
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

# Of the part of the ranges that the samples fill.
_THIN = 0.25  # the samples' thinnest spread over their widest; a correlation of 0.88 gives it
_INVOLVED = 0.3  # an input's part in the thinnest direction
_BEYOND = 1.5  # times as far out, or as far from a neighbour, as any sample is
_LEAST_SPREAD = 0.01  # of a range, so that samples on a line leave room for rounding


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


def moving_together(features: Array) -> list[int]:
    """The columns that the samples tie to each other. None, if they spread in every direction.

    >>> moving_together(np.array([[0, 0, 0], [1, 0, 1], [0, 1, 0], [1, 1, 1.0]]))
    [0, 2]
    """
    variances, directions = np.linalg.eigh(_covariance(features))
    thin = directions[:, variances < _THIN**2 * variances[-1]]
    return np.flatnonzero(np.linalg.norm(thin, axis=1) > _INVOLVED).tolist()


class Cloud:
    """The part of the ranges that the samples fill, as `positions` places them."""

    def __init__(self, places: Array) -> None:
        from scipy.spatial import KDTree  # slow to import

        dimensions, labels = places.shape[1], designs(places)
        self._centre, self._tree = places.mean(axis=0), KDTree(places)
        spread = _covariance(places) + _LEAST_SPREAD**2 * np.eye(dimensions)
        self._whiten = np.linalg.inv(np.linalg.cholesky(spread))
        self._farthest = _BEYOND * self._deviations(places).max()
        distinct = places[np.unique(labels, return_index=True)[1]]
        neighbours = KDTree(distinct).query(distinct, k=2)[0][:, 1]
        # Were the designs spread evenly, each would have a cube of this diagonal to itself.
        diagonal = math.sqrt(dimensions) * count(labels) ** (-1 / dimensions)
        self._reach = max(diagonal, _BEYOND * float(np.quantile(neighbours, 0.9, method="lower")))

    def lacks(self, places: Array) -> Mask:
        """Which rows lie off to one side of the samples, or in a void among them."""
        places = np.clip(np.nan_to_num(places, nan=math.inf), -1e6, 1e6)
        in_void = self._tree.query(places)[0] > self._reach
        return np.asarray(in_void | (self._deviations(places) > self._farthest))

    def _deviations(self, places: Array) -> Array:
        """Mahalanobis's distance from the centre of the samples."""
        return np.asarray(np.linalg.norm((places - self._centre) @ self._whiten.T, axis=1))


def _covariance(places: Array) -> Array:
    return np.atleast_2d(np.cov(places.T, bias=True))
