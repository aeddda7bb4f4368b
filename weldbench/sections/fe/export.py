"""A solved section, for a report's picture and for another program."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from weldbench.fem.analysis import Analysis
from weldbench.fem.meshing.places import spell
from weldbench.fem.meshing.shape_mesh import Grading
from weldbench.fem.meshing.tiling import CRACK
from weldbench.fem.views import Chart, Focus
from weldbench.sections.fe.elastic import Loaded, linear
from weldbench.sections.fe.intensities import intensities
from weldbench.sections.fe.second_order import deflected
from weldbench.sections.fe.stresses import hot_spot_stress, notch_stress


def analysis(loaded: Loaded, notes: Sequence[str] = (), response: Chart | None = None) -> Analysis:
    """With `notes` on what was found, beside those of an elastic section's tips and notches."""
    return replace(_analysis(loaded, loaded, notes), response=response)


def exported(loaded: Loaded, level: int, notes: Sequence[str] = ()) -> Analysis:
    """The same on eight-node cells, since other programs have none of a higher order."""
    body = loaded.solid.body
    if body.mesh.cell.is_serendipity:
        return analysis(loaded, notes)
    again = linear(loaded.section, level, Grading())
    if body.second_order:
        again = deflected(again, again.solid.body, step=1.0)
    return _analysis(again, loaded, notes)


def _analysis(loaded: Loaded, read: Loaded, notes: Sequence[str]) -> Analysis:
    """With the mesh and the fields of `loaded`, and the elastic results of `read`."""
    solid, stage, mesh = loaded.solid, loaded.meshed.stage, loaded.solid.body.mesh
    fields, notes = solid.fields(loaded.state), list(notes)
    if solid.contacts and (pressing := solid.contacts.on_nodes(loaded.state.displacement)).any():
        stage = replace(stage, forces=stage.forces + pressing.reshape(-1, 2))
        notes.append("The crack's faces touch. The forces between them are among the loads here.")
    if solid.body.second_order:
        stage = replace(stage, increments=10)
        if loaded.section.pressures:
            notes.append("Each pressure is given as its forces on the deflected section.")
    if any(material.flow_stress for material in solid.body.materials.values()):
        stage = replace(stage, increments=10)
        worst = mesh.points[fields["equivalent_plastic_strain"].argmax()]
        focus = Focus("the largest plastic strain", worst, np.ptp(mesh.points, axis=0).min() / 2)
    else:
        focus = _elastic_results(read, notes)
    return Analysis(
        replace(solid.body, touching=None, second_order=False, finite_strain=solid.body.deflects),
        (stage,),
        fields,
        stage.holds[0].boundary,
        tuple(notes),
        {"faces": mesh.nodes(CRACK)} if loaded.section.cracks else {},
        focus,
    )


def _elastic_results(loaded: Loaded, notes: list[str]) -> Focus:
    """Add to `notes`, and return the place that matters most."""
    section, points = loaded.section, loaded.solid.body.mesh.points
    focus = Focus("the whole section", points.mean(axis=0), loaded.solid.body.mesh.size / 2)
    for spot in (section.hot_spots or ())[:1]:
        focus = Focus("the first hot spot", spot.at, spot.thickness, is_singular=True)
    for spot in section.hot_spots or ():
        found = hot_spot_stress(loaded, spot)
        notes.append(f"Hot spot at {spell(spot.at)}: weldbench finds {found:.6g} MPa.")
    notches = [notch_stress(loaded, i) for i, _ in enumerate(section.notches or (), 1)]
    notes += [f"Notch at {spell(x.place)}: weldbench finds {x.across:.6g} MPa." for x in notches]
    if notches:
        worst = max(notches, key=lambda x: x.across)
        focus = Focus("the notch with the largest stress", worst.place, 2 * worst.radius)
    if loaded.shape.tips:
        tips = intensities(loaded)
        notes += [
            f"Tip at {spell(k.tip.position)}: weldbench finds K1 {k.k1:.6g} and K2 {k.k2:.6g}."
            for k in tips
        ]
        notes.append("K is in MPa mm^0.5. It follows from the displacements of the set FACES.")
        tip = max(tips, key=lambda k: k.size).tip
        focus = Focus("the tip with the largest K", tip.position, tip.clearance, is_singular=True)
    return focus
