"""The plots of a calibration."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from weldbench.benchmarks.samples import Sample
from weldbench.calibration.calibration import Calibration
from weldbench.calibration.lines import Lines
from weldbench.closed_form.fatigue_strength import RATED_CYCLES
from weldbench.core.arrays import Array
from weldbench.core.wording import titled
from weldbench.report.blocks import Plot, printable
from weldbench.report.calibration.summary import about_lines, bounds_in_words, named_curves
from weldbench.report.cells import percent
from weldbench.report.plots.figures import (
    NEUTRAL,
    SAFE,
    UNSAFE,
    draw_arrows,
    draw_points,
    finished,
    make_logarithmic,
    panels,
    spans_decades,
)
from weldbench.surrogates.box import Axis

_STROKES = (("-", "black"), ("--", UNSAFE), ("-.", UNSAFE), (":", NEUTRAL))
_MOST_SERIES_SHOWN = 10
_MARKERS = "os^Dv<>PXh"
_MARGIN = 2.5  # times the samples' ends, within which a line is shown


def with_lines(calibration: Calibration, lines: Lines) -> Plot:
    """The samples, with the fit and its design lines. Lives run across, as in an S-N diagram."""
    space, settings = calibration.study.space, calibration.study.settings
    (axes,), turn = panels(1, has_key_outside=True), -1 if lines.is_life else 1
    axes.figure.set_size_inches(9.6, 4.6)  # type: ignore[union-attr]
    groups = np.array([f"series {x.group}" if x.group else "added" for x in lines.samples])
    sides = np.array([sample.side for sample in lines.samples])
    noun = "failures" if lines.is_life and settings.data else "samples"
    if not 1 < len(set(groups)) <= _MOST_SERIES_SHOWN:
        groups = np.full(len(groups), noun)
    for i, group in enumerate(dict.fromkeys(groups.tolist())):
        for is_bound in (False, True):
            chosen = (groups == group) & ((sides != 0) == is_bound)
            axes.plot(
                *(lines.places[chosen], lines.values[chosen])[::turn],
                _MARKERS[i],
                color=f"C{i}",
                markersize=5 if len(groups) < 200 else 2.5,
                markerfacecolor="white" if is_bound else None,
                label=None if is_bound else _as_text(group),
            )
    ways = sides * (1 if lines.is_life else 1j)
    x, y = (lines.places, lines.values)[::turn]
    draw_arrows(axes, x, y, ways, bounds_in_words(calibration))
    inside = ~lines.axis.outside(lines.x)
    for (name, curve), (style, colour) in zip(
        named_curves(calibration, lines).items(), _STROKES, strict=False
    ):
        if curve is not None and _is_in_view(curve[inside], lines.values):
            line = (lines.x[inside], curve[inside])[::turn]
            axes.plot(*line, style, color=colour, linewidth=1.2, label=name)
    labels = titled(lines.axis.name, space.unit(lines.axis)), _target(calibration)
    axes.set(**dict(zip(("xlabel", "ylabel"), labels[::turn], strict=True)))
    if lines.is_life:
        axes.axvline(RATED_CYCLES, color=NEUTRAL, linewidth=0.6)
        axes.grid(which="minor", color="#f0f2f4")
        axes.set_xlim(np.nanmin(lines.values) / _MARGIN**2, np.nanmax(lines.values) * _MARGIN)
        make_logarithmic(axes, "xy")
    else:
        _keep_near(axes, lines.values)
        make_logarithmic(axes, "x" * _is_wide(lines.axis) + "y" * spans_decades(lines.values))
    axes.legend(frameon=False, fontsize="small", loc="upper left", bbox_to_anchor=(1, 1))
    return finished(axes, about_lines(calibration, lines))


def _is_in_view(curve: Array, values: Array) -> bool:
    least, most = np.nanmin(values), np.nanmax(values)
    return bool(least <= 0 or np.any((curve > least / _MARGIN**2) & (curve < most * _MARGIN)))


def _keep_near(axes: Axes, values: Array) -> None:
    """A line that is far from the samples must not squeeze them into a corner."""
    low, high = axes.get_ylim()
    if values.min() > 0:
        axes.set_ylim(max(low, values.min() / _MARGIN**2), min(high, values.max() * _MARGIN))


def _is_life(calibration: Calibration) -> bool:
    return bool(calibration.lines and calibration.lines.is_life)


def _is_wide(axis: Axis) -> bool:
    return axis.scale == "log" or (not axis.levels and spans_decades([axis.low, axis.high]))


def _target(calibration: Calibration) -> str:
    settings = calibration.study.settings
    return titled(settings.target, settings.quantity.unit)


def _as_text(name: str) -> str:
    """Matplotlib takes what is between dollars for mathematics."""
    return printable(name).replace("$", r"\$")


def against_inputs(calibration: Calibration) -> Plot:
    """The formula's ratio against each axis; or the value itself, if there is no formula."""
    space, settings = calibration.study.space, calibration.study.settings
    has_ratio = any(sample.ratio is not None for sample in calibration.samples)
    label = f"formula / {settings.evidence}" if has_ratio else _target(calibration)
    every = panels(len(space.box), share_y=True, has_key_outside=True)
    for i, (axes, axis) in enumerate(zip(every, space.box, strict=True)):
        _draw_samples(axes, calibration, i, has_ratio)
        axes.set(xlabel=titled(axis.name, space.unit(axis)))
        if axis.choices:
            axes.set_xticks(range(len(axis.choices)), axis.choices)
            axes.set_xlim(-0.5, len(axis.choices) - 0.5)
        elif axis.integer:
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        make_logarithmic(axes, "x" * _is_wide(axis))
        if axes.get_subplotspec().is_first_col():  # type: ignore[union-attr]
            axes.set_ylabel(label)
    every[0].figure.legend(
        *every[0].get_legend_handles_labels(), loc="outside upper center", ncols=4, frameon=False
    )
    return finished(every[0], f"Each sample's {label} against each input, with its error.")


def parity(calibration: Calibration) -> Plot:
    """Each fit against the samples that it did not see."""
    (samples, predictions), settings = calibration.held_out, calibration.study.settings
    values, errors = np.array([(x.value, x.error or 0.0) for x in samples], float).T
    shown = [predictions[name] for name in calibration.cross_validation]
    is_wide = _is_life(calibration) or spans_decades(values, *shown)
    every = panels(len(shown), share_y=not is_wide)
    for axes, (name, score) in zip(every, calibration.cross_validation.items(), strict=True):
        axes.plot(*[[values.min(), values.max()]] * 2, color=NEUTRAL, linewidth=1)
        axes.errorbar(
            values,
            predictions[name],
            xerr=errors,
            fmt="o",
            color=SAFE,
            markersize=3,
            elinewidth=0.8,
        )
        draw_arrows(axes, values, predictions[name], np.array([x.side for x in samples]))
        make_logarithmic(axes, "xy" * is_wide)
        axes.set_title(f"{name}: {percent(score.rms)} RMS", fontsize="medium")
        axes.set_xlabel(f"{settings.evidence} {_target(calibration)}")
        if axes.get_subplotspec().is_first_col():  # type: ignore[union-attr]
            axes.set_ylabel("predicted")
    return finished(every[0], "Predictions of held-out samples. A perfect fit lies on the line.")


def _draw_samples(axes: Axes, calibration: Calibration, axis: int, has_ratio: bool) -> None:
    def place(samples: list[Sample]) -> Array:
        return calibration.study.space.points_of([sample.inputs for sample in samples])[:, axis]

    samples = calibration.samples
    shown = [x for x in samples if (x.ratio if has_ratio else x.value) is not None]
    heights, values, errors = np.array(
        [(x.ratio if has_ratio else x.value, x.value, x.error or 0) for x in shown], float
    ).T
    unsafe = np.array([x.verdict == "unconservative" for x in shown])
    bars = np.abs(errors * heights / values) if has_ratio else errors
    draw_points(axes, place(shown), heights, unsafe, "samples", up=bars)
    ways = 1j * np.array([x.ratio_side if has_ratio else x.side for x in shown])
    draw_arrows(axes, place(shown), heights, ways, bounds_in_words(calibration))
    if searched := [x for x in shown if x.purpose == "audit" and has_ratio]:
        ratios = np.array([x.ratio for x in searched], float)
        axes.plot(
            place(searched),
            ratios,
            "o",
            color="black",
            fillstyle="none",
            markersize=9,
            label="search for the worst",
        )
    if lost := [x for x in samples if x.value is None]:
        axes.plot(
            place(lost),
            [0.03] * len(lost),
            "x",
            color="black",
            transform=axes.get_xaxis_transform(),
            label="no value",
        )
    if has_ratio:
        axes.axhline(1.0, color=NEUTRAL, linewidth=1)
    is_life = _is_life(calibration) and bool(heights.min() > 0)
    make_logarithmic(axes, "y" * (is_life or spans_decades(heights, [1.0] * has_ratio)))
