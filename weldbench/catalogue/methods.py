"""How each built-in model is solved by FE, in the sentences that a checker needs.

They describe the code in `fem/models`, and must change with it.
"""

from typing import TypeAlias

from weldbench.catalogue.girth_weld.inputs import GAUGE

Method: TypeAlias = dict[str, str]
"""By topic: elements, material, kinematics, supports and loading, and result."""

_VON_MISES = "Von Mises plasticity with isotropic hardening."
_FINITE = "Finite strain and finite rotation, with logarithmic elastic strain."
_QUADS = "Eight-node quadrilaterals with 2 × 2 integration"
_BRICKS = "Twenty-node bricks with 2 × 2 × 2 integration"

_BEAM = (
    "Plane beam elements with cubic deflection and two integration points. The cross-section is "
    "cut into fibres, and stays plane and round. Each node has a soil spring along the pipe and "
    "one across it."
)
_BEAM_MATERIAL = (
    "Each fibre follows the steel's stress-strain curve, and unloads by Masing's rule (kinematic "
    "hardening). Under pressure the hoop stress is constant, and lowers the curve by von Mises's "
    "criterion. The soil springs are elastic and then perfectly plastic."
)
_COROTATIONAL = "Large displacement and rotation (corotational), with small strain in each element."
_IN_OPERATION = "Any pressure and temperature change act first, on the restrained pipe."

_PIPELINE: Method = {
    "Elements": _BEAM,
    "Material": _BEAM_MATERIAL,
    "Kinematics": _COROTATIONAL,
    "Supports and loading": (
        "Both ends are clamped to the ground. Where the flow is straight across the pipe and is "
        f"symmetric, half of the line is solved. {_IN_OPERATION} The springs' far ends then move "
        "with the ground, in steps, up to its full displacement or until the pipe gives way."
    ),
    "Result": (
        "Strain is read at the outer surface, as the axial strain plus or minus the curvature "
        "times the outer radius. A peak strain is the largest anywhere along the pipe, at any "
        "step."
    ),
}

_PIPE_BEND: Method = {
    "Elements": (
        f"{_BEAM} The bend is a sharp corner with a rigid-plastic hinge, which turns at the bend "
        "moment. The pipe is elastic from there to the two tangent points."
    ),
    "Material": _BEAM_MATERIAL,
    "Kinematics": _COROTATIONAL,
    "Supports and loading": (
        "At the anchor distance, each leg is held along its axis and against rotation, and is "
        f"free to move sideways. {_IN_OPERATION} The springs' far ends then move with the ground, "
        "in steps."
    ),
    "Result": (
        "The bend's rotation is the turn of one tangent point against the other, at the full "
        "displacement. Strains are the largest at the outer surface of the legs, at any step."
    ),
}

_ELBOW: Method = {
    "Elements": (
        f"{_BRICKS}, on a quarter of the bend and its two straight tangents. An induction bend's "
        "wall thickens from the extrados to the intrados."
    ),
    "Material": (
        f"{_VON_MISES} The steel follows the curve that was given, or else three straight lines "
        "that are taken as true stress."
    ),
    "Kinematics": _FINITE,
    "Supports and loading": (
        "The two planes of symmetry are held. The end is rigid, and is free to shift, so that it "
        "carries a pure moment. Any pressure acts first, on the bore and as the thrust of a closed "
        "end. The end is then turned in steps, until the moment has fallen by 5 % or the largest "
        "rotation is reached."
    ),
    "Result": "The maximum moment is the top of the curve of the end's moment against rotation.",
}

_JOINT_MATERIAL = (
    f"{_VON_MISES} The base metal follows the curve that was given, or else one made from its "
    "strengths: a power law, unless a uniform elongation or another shape is given. The HAZ and "
    "the weld metal follow curves of their own, or else the base metal's times their strength "
    "ratios. The base metal and the HAZ are weaker by the imperfection on one side of the weld, "
    "and stronger by it on the other."
)
_JOINT_RESULT = (
    "The joint strength is the largest axial force over the original area. The strain capacity "
    "is the nominal axial strain at that force: the mean of two gauges at mid-thickness, "
    f"{GAUGE:g} mm to either side of the weld's centre. The failure zone is the one where "
    "plastic flow is fastest just past that force."
)

_GIRTH_WELD: Method = {
    "Elements": (
        f"{_QUADS}, axisymmetric, through the wall on both sides of the weld. The weld metal, "
        "each HAZ and the base metal are zones of the mesh."
    ),
    "Material": _JOINT_MATERIAL,
    "Kinematics": _FINITE,
    "Supports and loading": (
        "One end is held axially. Any pressure acts first, on the bore and as the thrust of a "
        "closed end, and then stays constant. The other end is pulled by displacement, in steps, "
        "until the force has passed its maximum."
    ),
    "Result": f"{_JOINT_RESULT} The force includes the pressure's thrust.",
}

_FLAT_BAR: Method = {
    "Elements": (
        f"{_BRICKS}, on half of the bar's width; and on half of its thickness too, if the groove "
        "is square and the cap flush. The weld metal, each HAZ and the base metal are zones of "
        "the mesh."
    ),
    "Material": _JOINT_MATERIAL,
    "Kinematics": _FINITE,
    "Supports and loading": (
        "The grips keep the ends square and in line, and let them contract. One end is held, and "
        "the other is pulled by displacement, in steps, until the force has passed its maximum."
    ),
    "Result": _JOINT_RESULT,
}

_LIQUEFACTION: Method = {
    "Solves": (
        "The weld is solved once, for its strength and strain capacity. The pipeline is solved "
        "twice, under flow across it and along it. The demand is the larger of the two peak "
        "tensile strains, with the thermal strain, and the wall's stress at that strain."
    ),
    **{f"Weld: {topic.lower()}": text for topic, text in _GIRTH_WELD.items()},
    **{f"Pipeline: {topic.lower()}": text for topic, text in _PIPELINE.items()},
}

STRESS_INTENSITY = (
    "K is from the interaction integral on a ring around the tip. It is checked on two smaller "
    "rings, and against the opening of the crack's faces."
)

_CRUCIFORM: Method = {
    "Elements": (
        "Eight-node quadrilaterals with 3 × 3 integration, in plane strain, graded towards the "
        "crack's tip. A quarter of the joint is solved in tension, and a half in bending."
    ),
    "Material": "Linear elastic. A crack's faces press on each other without friction.",
    "Kinematics": "Small strain.",
    "Supports and loading": (
        "The planes of symmetry are held. The nominal stress acts on the end of the loaded plate: "
        "uniformly in tension, and linearly through the thickness in bending."
    ),
    "Result": (
        f"{STRESS_INTENSITY} The joint is solved again with the reference crack in the plain "
        "plate. The fatigue strength is the reference strength times that crack's K over the "
        "joint's equivalent K."
    ),
}

_J_INTEGRAL = (
    "J is the domain integral on a ring around the tip, whose outer radius is a sixth of the "
    "thickness, or 0.8 of the ligament if that is less. It is checked on two smaller rings."
)

_LAP_JOINT: Method = {
    "Elements": f"{_QUADS}, in plane strain, graded towards the crack's tip.",
    "Material": (
        f"{_VON_MISES} The plates and the weld are of one steel. It follows the curve that was "
        "given, or else ASME's curve for its two strengths."
    ),
    "Kinematics": "Small or finite strain, as the input kinematics says.",
    "Supports and loading": (
        "Four-point bending: the joint is held vertically at the outer span, and is pushed down by "
        "displacement at the inner span. A solve with no crack relates the travel of the loads to "
        "the settlement at the root. The cracked joint is then bent to that travel, once, from "
        "rest."
    ),
    "Result": _J_INTEGRAL,
}

_LAP_JOINT_LIFE: Method = _LAP_JOINT | {
    "Result": (
        f"{_J_INTEGRAL} The joint is meshed and solved afresh at several depths of the crack, and "
        "log J follows a spline between them. That J is taken as the range in a cycle, and the "
        "life is the integral of the growth law from the first depth to the final one."
    )
}

_TOUGHNESS: Method = {
    "Elements": "One material point under uniaxial stress. There is no mesh.",
    "Material": (
        "Mixed hardening. A back stress takes the kinematic fraction of the curve's hardening, by "
        "Masing's rule, and the elastic range takes the rest. The curve is the one that was given, "
        "or else a power law made from the two strengths."
    ),
    "Kinematics": "True stress against plastic strain.",
    "Supports and loading": "The point is driven through the history of plastic strain, in steps.",
    "Result": (
        "The equivalent plastic strain is the monotonic strain that does as much plastic work as "
        "the first six half-cycles."
    ),
}

METHODS: dict[str, Method] = {
    "pipeline": _PIPELINE,
    "pipe-bend": _PIPE_BEND,
    "elbow": _ELBOW,
    "girth-weld": _GIRTH_WELD,
    "flat-bar": _FLAT_BAR,
    "liquefaction-check": _LIQUEFACTION,
    "cruciform": _CRUCIFORM,
    "lap-joint": _LAP_JOINT,
    "lap-joint-life": _LAP_JOINT_LIFE,
    "toughness": _TOUGHNESS,
}
"""By the name of the model. That of a drawn section depends on the section."""
