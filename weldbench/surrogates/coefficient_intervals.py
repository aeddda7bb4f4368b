"""The confidence limits of refitted coefficients."""

import numpy as np

from weldbench.core.arrays import Array, Indices
from weldbench.surrogates.designs import count
from weldbench.surrogates.optima import moved, slopes
from weldbench.surrogates.refit import Fit

CONFIDENCE = 0.95
_TAIL = (1 - CONFIDENCE) / 2
_RESAMPLES = 200
_MOST_LEVERAGE = 0.99  # at 1, a sample alone sets a coefficient, and its misfit says nothing
_PROBE = 1e-3  # in sizes, for a second derivative
_WIDEST = 690.0  # in logarithms: the end of floating point
_SHARED = 0.1  # the chance below which copies are taken to err together


def intervals(fit: Fit, seed: int) -> Array:
    """The (lower, upper) limits of each free coefficient. `seed` is for an envelope's bootstrap.

    The samples of a design err together, and so do those of a series, so the limits are the wider
    of those by design and by series. Repeated tests that scatter as much as the designs do count
    one by one.
    """
    if not len(fit.free):
        return np.empty((0, 2))
    designs, series = (
        fit.regression.designs[fit.rows],
        fit.regression.evidence.only(fit.rows).series,
    )
    if not _err_together(fit, designs):
        designs = np.arange(len(fit.rows))
    clusterings = [(designs, count(designs) - len(fit.free))]
    if series is not None:
        clusterings.append((series, count(series) - 1))
    found = []
    for labels, freedom in clusterings:
        clusters = [np.flatnonzero(labels == label) for label in np.unique(labels)]
        if fit.regression.envelope:  # it rests on a few samples, so no variance describes it
            found.append(_bootstrap(fit, clusters, seed))
        else:
            found.append(_ends(fit, _sandwich(fit, clusters, max(freedom, 1))))
    lower, upper = np.transpose(found, (1, 0, 2))
    return np.column_stack([lower.min(axis=0), upper.max(axis=0)])


def _err_together(fit: Fit, designs: Indices) -> bool:
    """Whether the designs are further from the fit than their own samples' scatter explains.

    This is the F test for lack of fit.
    """
    from scipy.special import fdtri  # slow to import

    is_exact = fit.regression.evidence.is_exact[fit.rows]  # run-outs at one level are all alike
    _, labels, sizes = np.unique(designs[is_exact], return_inverse=True, return_counts=True)
    misfit = fit.misfit(fit.coefficients)[is_exact]
    freedoms = len(sizes) - len(fit.free), len(labels) - len(sizes)
    shared = (np.bincount(labels, misfit) / sizes)[labels]
    between, within = shared @ shared * freedoms[1], np.sum((misfit - shared) ** 2) * freedoms[0]
    return min(freedoms) < 1 or bool(between >= fdtri(*freedoms, 1 - _SHARED) * within)


def _bootstrap(fit: Fit, clusters: list[Indices], seed: int) -> Array:
    """The lower limits and the upper, from fits to whole clusters that are drawn at random."""
    draws = np.random.default_rng(seed).choice(len(clusters), (_RESAMPLES, len(clusters)))
    rows = (fit.rows[np.concatenate([clusters[i] for i in draw])] for draw in draws)
    fits = [fit.again(x).coefficients[fit.free] for x in rows]
    return np.asarray(np.quantile(fits, [_TAIL, 1 - _TAIL], axis=0))


def _sandwich(fit: Fit, clusters: list[Indices], freedom: int) -> Array:
    """Half the width of each interval, allowing for a misfit that is uneven over the range.

    The variance is the sum of the squared shifts of the fit when each cluster is left out:
    J+ (I - H)^-1 e, for its misfits e, its columns J+ of the slopes' pseudo-inverse, and its
    block H of the hat matrix. That is the estimate CR3, or HC3 for clusters of one sample.
    It is 0 for a coefficient that one cluster alone sets, so the usual interval is its floor.
    """
    from scipy.special import stdtrit  # slow to import

    rates = slopes(fit.misfit, fit.coefficients, fit.free, fit.sizes)
    misfit, influence, shifts = fit.misfit(fit.coefficients), np.linalg.pinv(rates), []
    for cluster in clusters:
        leverages, axes = np.linalg.eigh(rates[cluster] @ influence[:, cluster])
        unseen = axes @ (misfit[cluster] @ axes / (1 - np.minimum(leverages, _MOST_LEVERAGE)))
        shifts.append(influence[:, cluster] @ unseen)
    left = max(len(misfit) - len(fit.free), 1)
    usual = np.linalg.norm(influence, axis=1) * np.sqrt(misfit @ misfit / left)
    reaches = stdtrit([[freedom], [left]], 1 - _TAIL) * [np.linalg.norm(shifts, axis=0), usual]
    return np.asarray(reaches.max(axis=0) * fit.sizes)


def _ends(fit: Fit, reach: Array) -> Array:
    """The lower limits and the upper: an equal step to each side, or else an equal factor.

    The factor is for a coefficient whose logarithm the fit is more nearly linear in, either along
    the valley where the others make up for it, or exactly when it moves alone. It rules out 0,
    which only an amplitude may do if the step does not.
    """
    best, influence = fit.coefficients[fit.free], np.asarray(np.linalg.pinv(fit.slopes), float)
    valleys, alone = influence @ influence.T, np.eye(len(best))
    found = np.array([best - reach, best + reach])
    for i in range(len(best)):
        along, own = (_bend(fit, influence, way[i], i) for way in (valleys, alone))
        keeps_sign = reach[i] < abs(best[i]) or _is_amplitude(fit, fit.free[i])
        if (along > 0.5 and keeps_sign) or abs(own - 1) < 1e-3:
            logs = np.log(abs(best[i])) + np.array([-1, 1]) * reach[i] / abs(best[i])
            found[:, i] = np.sort(np.sign(best[i]) * np.exp(np.clip(logs, -_WIDEST, _WIDEST)))
    return found


def _is_amplitude(fit: Fit, which: np.intp) -> bool:
    """Whether the form is linear in that coefficient."""
    size = fit.coefficients[which]
    none, twice = (fit.regression.predict(moved(fit.coefficients, which, x)) for x in (-size, size))
    return np.allclose((none + twice)[fit.rows] / 2, fit.predictions[fit.rows], atol=0.0)


def _bend(fit: Fit, influence: Array, way: Array, i: int) -> float:
    """How coefficient `i` must curve for the errors to change steadily, on setting off one `way`.

    It is 0 where they are linear in that coefficient, and 1 where they are so in its logarithm.
    """
    step = _PROBE * way / np.abs(way).max()
    before, here, after = (
        fit.errors(moved(fit.coefficients, fit.free, x * step * fit.sizes)) for x in (-1, 0, 1)
    )
    curving = -influence[i] @ (before - 2 * here + after)
    return float(curving * fit.coefficients[fit.free[i]] / fit.sizes[i] / step[i] ** 2)
