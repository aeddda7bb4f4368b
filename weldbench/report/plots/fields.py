"""The mesh of a solid with its field, and a deformed pipe."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize

from weldbench.core.arrays import Array, Indices
from weldbench.fem.cells import NODES, cell_with
from weldbench.fem.views import DeformedBeam, SolidView
from weldbench.report.blocks import Plot
from weldbench.report.plots.figures import NEUTRAL, finished, panels
from weldbench.report.plots.margins import colour_bar

_COLOURS = "YlOrRd"
_MOST_PATCHES = 2  # along each side of a face, for each order of it
_CLOSE_PATCHES, _FAR_PATCHES = 6000, 2000  # in a picture; more would hardly show
_WINDOW = np.array([1.5, 1.0])  # half the width and height of a close-up, over its radius
_MESH_LINE = 0.0, 0.0, 0.0, 0.6
_FINE_MESH = 1250  # faces, whose lines would hide their colours
_RIM = [0, 4, 1, 5, 2, 6, 3, 7]


def solid(view: SolidView, which_mesh: str) -> Plot:
    """The whole mesh, and the part that decides. `which_mesh` is a sentence for the caption."""
    whole, close = panels(2)
    _draw_solid(whole, view, close_up(close, view), _FAR_PATCHES)
    whole.set_title("the mesh, less any mirrored part", fontsize="medium")
    return finished(whole, f"The {view.about} and its field. {which_mesh}")


def close_up(axes: Axes, view: SolidView) -> ScalarMappable:
    """Draw the focus with a colour bar, and return the scale of that."""
    focus, (label, values) = view.focus, _field(view)
    window, nodes = focus.radius * _WINDOW, view.places[view.faces]
    top = float(values[(np.abs(view.places) <= window).all(axis=1)].max(initial=0.0) or 1.0)
    if focus.is_singular or view.is_at_collapse:
        top = _clear_of_tips(view.places, view.faces, values, focus.radius) or top
    scale = ScalarMappable(Normalize(0.0, top), _COLOURS)
    is_seen = ((nodes.min(axis=1) < window) & (nodes.max(axis=1) > -window)).all(axis=1)
    _draw_solid(axes, view._replace(faces=view.faces[is_seen]), scale, _CLOSE_PATCHES)
    reach = np.outer(window, [-1, 1]) + np.reshape(focus.centre, (2, 1))
    axes.set(xlim=reach[0], ylim=reach[1], adjustable="box")
    axes.set_title(focus.name, fontsize="medium")
    bar = colour_bar(axes, scale, label, "max" if values.max() > top else "neither")
    if view.is_at_collapse:
        bar.set_ticks([0.0, top], labels=["none", "most"])
        bar.set_label("plastic flow at collapse")
    return scale


def _clear_of_tips(places: Array, cells: Indices, values: Array, radius: float) -> float:
    """The value that only a speck of the area about the origin exceeds.

    At each crack's tip the field has no bound, and would leave the rest in one colour.
    """
    near = cells[np.linalg.norm(places[cells], axis=2).min(axis=1) < 2 * radius]
    near = near[np.argsort(-values[near].mean(axis=1))]
    one, other = (places[near[:, i + 2]] - places[near[:, i]] for i in (0, 1))  # the diagonals
    areas = np.abs(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0]) / 2
    first_clear = np.searchsorted(np.cumsum(areas), np.pi * (radius / 20) ** 2)
    return float(np.median(values[near[min(first_clear, len(near) - 1)]]))


def _field(view: SolidView) -> tuple[str, Array]:
    if view.has_yielded:
        return "equivalent plastic strain [%]", 100 * view.values
    return "von Mises stress [MPa]", view.values


def _draw_solid(axes: Axes, view: SolidView, scale: ScalarMappable, most_patches: int) -> None:
    places = view.places + np.asarray(view.focus.centre)
    most = _MOST_PATCHES * cell_with(2, view.faces.shape[1]).order
    patches = int(np.clip(np.sqrt(most_patches / len(view.faces)), 1, most))
    _draw_faces(axes, places[view.faces], _field(view)[1][view.faces], scale, patches)
    gaps = np.full((len(view.outline), 1, 2), np.nan)
    in_order = [0, *range(2, view.outline.shape[1]), 1]
    outline = np.hstack([places[view.outline[:, in_order]], gaps]).reshape(-1, 2)
    axes.plot(*outline.T, color="black", linewidth=0.8)
    axes.set_aspect("equal", adjustable="datalim")
    axes.locator_params(axis="x", nbins=5)
    axes.grid(False)
    axes.tick_params(bottom=True, left=True)


def pipe(beam: DeformedBeam, which_mesh: str) -> Plot:
    """The whole line, and the length that is strained most. `which_mesh` is as for a solid."""
    whole, close = panels(2)
    segments = np.stack([beam.moved[:-1], beam.moved[1:]], axis=1) / 1000
    percent = 100 * beam.strain
    scale = ScalarMappable(Normalize(0.0, float(percent.max() or 1.0)), "viridis")
    worst = int(beam.strain.argmax())
    reach = max(25, len(segments) // 8)  # elements, so that a finer mesh shows as long a length
    near = slice(max(worst - reach, 0), worst + reach + 1)
    low, high = segments[near].min(axis=(0, 1)), segments[near].max(axis=(0, 1))
    margin = 0.05 * (high - low) + 0.002 * (high - low).max()
    low, high = low - margin, high + margin
    is_seen = ((segments.max(axis=1) >= low) & (segments.min(axis=1) <= high)).all(axis=1)
    for axes, drawn in ((whole, np.full_like(is_seen, True)), (close, is_seen)):
        axes.plot(*beam.nodes.T / 1000, color=NEUTRAL, linewidth=0.8, linestyle=":")
        axes.add_collection(_coloured(segments[drawn], scale.to_rgba(percent[drawn])))
        axes.autoscale()
        axes.set(xlabel="x [m]", ylabel="y [m]")
    close.plot(*beam.moved.T / 1000, "|", color="black", markersize=3)
    close.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    whole.set_title("the whole model", fontsize="medium")
    close.set_title("the largest strain, with the nodes", fontsize="medium")
    colour_bar(close, scale, "tensile strain [%]")
    return finished(
        whole,
        "The pipe at the end of loading, and at rest (dotted). The axes' scales differ. "
        f"{which_mesh}",
    )


def _coloured(segments: Array, colours: Array) -> LineCollection:
    """Those that follow on in one colour are one line, as is most of a long pipe."""
    goes_on = np.hstack([colours[1:] == colours[:-1], segments[1:, 0] == segments[:-1, 1]])
    starts = np.flatnonzero(~goes_on.all(axis=1)) + 1
    lines = [np.vstack([run[:, 0], run[-1, 1]]) for run in np.split(segments, starts)]
    return LineCollection(lines, colors=colours[[0, *starts]], linewidths=4, capstyle="round")


def _draw_faces(
    axes: Axes, places: Array, values: Array, scale: ScalarMappable, patches: int
) -> None:
    """Each face as small patches and then its outline, so that a nearer face hides both.

    `places` and `values` are at the nodes of each face, and it has `patches` along each side.
    """
    corners = (np.indices((patches,) * 2).reshape(2, -1).T[:, None] + NODES[2][_RIM] / 2) / patches
    face = cell_with(2, places.shape[1])
    shapes = face.shapes(corners.reshape(-1, 2)).reshape(patches**2, 8, -1)
    polygons = shapes @ places[:, None]
    fills = scale.to_rgba(values @ shapes.mean(axis=1).T)
    if patches > 1:  # or else the one patch has the outline
        polygons = np.hstack([polygons, face.shapes(NODES[2][_RIM] / 2) @ places[:, None]])
        fills = np.hstack([fills, np.zeros((len(places), 1, 4))])
    edges = fills.copy()
    edges[:, -1] = _MESH_LINE
    axes.add_collection(
        PolyCollection(
            polygons.reshape(-1, 8, 2),  # type: ignore[arg-type]  # far quicker than a list
            facecolors=fills.reshape(-1, 4),
            edgecolors=edges.reshape(-1, 4),
            linewidths=0.3 if len(places) < _FINE_MESH else 0.15,
            rasterized=True,
        )
    )
    axes.autoscale()
