"""As much of a solved solid as its picture shows."""

import numpy as np

from weldbench.core.arrays import Array
from weldbench.fem.analysis import Analysis
from weldbench.fem.views import SolidView, View

_TILT, _SWING = np.radians([28.0, 15.0])


def views_of(analysis: Analysis) -> list[View]:
    """Its response, if it has one, and its field."""
    return [*filter(None, [analysis.response]), solid_view(analysis)]


def solid_view(analysis: Analysis) -> SolidView:
    """The plastic strain, or else the stress. Of a 3D solid, only the surface is kept."""
    body, mesh, focus, fields = analysis.body, analysis.body.mesh, analysis.focus, analysis.fields
    places = _projected(mesh.points + body.finite_strain * fields["displacement"])
    centre = places[mesh.nearest_node(focus.centre), :2]
    has_yielded = bool(fields["equivalent_plastic_strain"].any())
    values = fields["equivalent_plastic_strain" if has_yielded else "von_mises_stress"]
    faces, outline = mesh.cells, np.vstack([mesh.edges(name) for name in mesh.boundaries])
    if body.idealisation == "3D":
        far_first = outline[np.argsort(places[outline, 2].mean(axis=1))]
        nodes, faces = np.unique(far_first, return_inverse=True)
        places, values, faces = places[nodes, :2], values[nodes], faces.reshape(-1, 8)
        outline = np.empty((0, 3), dtype=np.int64)
    shape = "deformed" if body.finite_strain else "undeformed"
    order = "" if mesh.cell.is_serendipity else f" of order {mesh.cell.order}"
    return SolidView(
        about=f"{shape} mesh ({body.idealisation}, {len(mesh.cells)} elements{order}, in mm)",
        focus=focus._replace(centre=centre.tolist(), radius=float(focus.radius)),
        places=places - centre,
        faces=faces,
        outline=outline,
        values=values,
        has_yielded=has_yielded,
        is_at_collapse=any("limit load" in note for note in analysis.notes),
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
