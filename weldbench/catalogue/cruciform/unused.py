"""The inputs of `cruciform` that a side does not use, and why."""

from weldbench.modelling.unused import Independent, LeftOut, Unused

_ELASTIC_K = Independent("both", ("poisson_ratio",), "K under tractions does not depend on it")
UNUSED: tuple[Unused, ...] = (
    _ELASTIC_K,
    LeftOut(
        "both",
        ("root_half_length",),
        "the plain site is the reference, whose root is closed",
        lambda joint: joint.crack_site == "plain" and joint.root_half_length > 0,
    ),
    Independent(
        "formula",
        ("cross_thickness", "leg_along", "leg_across", "length", "height"),
        "the plain site is clear of the weld",
        lambda joint: joint.crack_site == "plain",
    ),
    Independent(
        "FE",
        ("cross_thickness", "leg_along", "leg_across", "length", "height"),
        "the plain site is solved in the plate alone",
        lambda joint: joint.crack_site == "plain" and joint.has_plain_plate,
    ),
    Independent(
        "both",
        ("reference_crack_length",),
        "with no longer a crack, the plain site is the reference itself",
        lambda joint: joint.crack_site == "plain" and not joint.has_long_crack,
    ),
    LeftOut(
        "formula",
        ("cross_thickness", "height"),
        "Frank and Fisher's fit has only the plate's thickness, the leg and the root",
        lambda joint: joint.crack_site == "root",
    ),
    LeftOut(
        "formula",
        ("leg_across", "root_half_length", "height"),
        "Maddox's fit has only the plate's thickness and the length from toe to toe",
        lambda joint: joint.crack_site == "toe",
    ),
    Independent(
        "formula",
        ("cross_thickness", "leg_along"),
        "Maddox's factor stops rising once the toes are two thicknesses apart, or one in bending",
        lambda joint: (
            joint.crack_site == "toe"
            and 2 * joint.toe > (2 if joint.load == "tension" else 1) * joint.thickness
        ),
    ),
    Independent("formula", ("length",), "it sets the size of the FE model"),
)
