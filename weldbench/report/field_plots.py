"""The mesh of a solid with its field, and a deformed pipe."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import Normalize

from weldbench.core.analysis import NODES, Analysis
from weldbench.core.arrays import Array, Indices
from weldbench.core.views import COARSEST, DeformedBeam
from weldbench.report.page import Plot
from weldbench.report.plots import NEUTRAL, finished, panels

_COLOURS = "YlOrRd"
_PATCHES = 4  # along each side of a face
_TILT, _SWING = np.radians([28.0, 15.0])
_RIM = [0, 4, 1, 5, 2, 6, 3, 7]


def solid(analysis: Analysis) -> Plot:
    """The whole mesh, and the part that decides."""
    body, focus, mesh = analysis.body, analysis.focus, analysis.body.mesh
    is_plastic = bool(analysis.fields["equivalent_plastic_strain"].any())
    values = analysis.fields["equivalent_plastic_strain" if is_plastic else "von_mises_stress"]
    places = _projected(mesh.points + body.finite_strain * analysis.fields["displacement"])
    faces = mesh.cells
    if body.idealisation == "3D":
        faces = np.vstack([mesh.edges(name) for name in mesh.boundaries])
        faces = faces[np.argsort(places[faces, 2].mean(axis=1))]
    whole, close = panels(2)
    shown = values
    if focus:
        centre = places[mesh.nearest_node(focus.centre), :2]
        away = np.linalg.norm(places[:, :2] - centre, axis=1)
        # At a crack's tip the field has no bound, and would leave the rest in one colour.
        shown = (
            values[(away > focus.radius / 20) & (away < 2 * focus.radius)]
            if body.idealisation == "plane strain"
            else values
        )
    scale = ScalarMappable(
        Normalize(0.0, float(shown.max(initial=0.0) or values.max() or 1.0)), _COLOURS
    )
    for axes in (whole, close):
        _draw_faces(axes, places[:, :2], faces, values, scale)
        if body.idealisation != "3D":
            edges = np.vstack([mesh.edges(name) for name in mesh.boundaries])[:, [0, 2, 1]]
            axes.add_collection(LineCollection(list(places[edges]), colors="black", linewidths=0.8))
    whole.set_title("the mesh, less any mirrored part", fontsize="medium")
    if focus:
        close.set_title(focus.name, fontsize="medium")
        reach = focus.radius * np.array([[-1.5, 1.5], [-1.0, 1.0]]) + centre[:, None]
        close.set(xlim=reach[0], ylim=reach[1], adjustable="box")
    label = "equivalent plastic strain" if is_plastic else "von Mises stress [MPa]"
    is_cut = values.max() > scale.norm.vmax
    whole.figure.colorbar(scale, ax=close, label=label, extend="max" if is_cut else "neither")
    shape = "deformed" if body.finite_strain else "undeformed"
    return finished(
        whole, f"The {shape} mesh ({body.idealisation}, in mm) and its field. {COARSEST}"
    )


def pipe(beam: DeformedBeam) -> Plot:
    """The whole line, and the length that is strained most."""
    whole, close = panels(2)
    segments = np.stack([beam.moved[:-1], beam.moved[1:]], axis=1) / 1000
    scale = ScalarMappable(Normalize(0.0, float(beam.strain.max() or 1.0)), "viridis")
    for axes in (whole, close):
        axes.plot(*beam.nodes.T / 1000, color=NEUTRAL, linewidth=0.8, linestyle=":")
        colours = scale.to_rgba(beam.strain)
        axes.add_collection(
            LineCollection(list(segments), colors=colours, linewidths=4, capstyle="round")
        )
        axes.autoscale()
        axes.set(xlabel="x [m]", ylabel="y [m]")
    worst = int(beam.strain.argmax())
    near = slice(max(worst - 25, 0), worst + 26)
    close.plot(*beam.moved.T / 1000, "|", color="black", markersize=3)
    low, high = segments[near].min(axis=(0, 1)), segments[near].max(axis=(0, 1))
    margin = 0.05 * (high - low) + 0.002 * (high - low).max()
    close.set(
        xlim=(low[0] - margin[0], high[0] + margin[0]),
        ylim=(low[1] - margin[1], high[1] + margin[1]),
    )
    whole.set_title("the whole model", fontsize="medium")
    close.set_title("the largest strain, with the nodes", fontsize="medium")
    whole.figure.colorbar(scale, ax=close, label="tensile strain")
    return finished(
        whole,
        "The pipe at the end of loading, and at rest (dotted). The axes' scales differ. "
        f"{COARSEST}",
    )


def _projected(points: Array) -> Array:
    """The longest way across the page. A 3D solid is seen from a little above, with its depth."""
    if points.shape[1] == 2:
        return points[:, ::-1] if np.ptp(points[:, 1]) > 3 * np.ptp(points[:, 0]) else points
    up, along, out = points.T
    along, out = (
        along * np.cos(_SWING) + out * np.sin(_SWING),
        along * np.sin(_SWING) - out * np.cos(_SWING),
    )
    return np.column_stack(
        [along, up * np.cos(_TILT) - out * np.sin(_TILT), up * np.sin(_TILT) + out * np.cos(_TILT)]
    )


def _draw_faces(
    axes: Axes, places: Array, faces: Indices, values: Array, scale: ScalarMappable
) -> None:
    """Each face as small patches and then its outline, so that a nearer face hides both."""
    corners = (
        np.indices((_PATCHES,) * 2).reshape(2, -1).T[:, None] + NODES[2][_RIM] / 2
    ) / _PATCHES
    shapes = _monomials(2 * corners) @ np.linalg.inv(_monomials(NODES[2]))
    polygons = np.concatenate(
        [shapes @ places[faces][:, None], places[faces[:, None, _RIM]]], axis=1
    )
    fills = scale.to_rgba(values[faces] @ shapes.mean(axis=1).T)
    blank = np.zeros((len(faces), 1, 4))
    colours = [
        np.concatenate([fills, blank + last], axis=1).reshape(-1, 4)
        for last in (0.0, np.array([0, 0, 0, 0.6]))
    ]
    axes.add_collection(
        PolyCollection(
            list(polygons.reshape(-1, 8, 2)),
            facecolors=colours[0],
            edgecolors=colours[1],
            linewidths=0.3,
            rasterized=True,
        )
    )
    axes.autoscale()
    axes.set_aspect("equal", adjustable="datalim")
    axes.grid(False)


def _monomials(places: Array | Indices) -> Array:
    x, y = np.moveaxis(places, -1, 0)
    return np.stack([x**0, x, y, x * x, x * y, y * y, x * x * y, x * y * y], axis=-1)
