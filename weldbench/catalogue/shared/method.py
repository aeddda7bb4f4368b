"""Sentences that the models' accounts of their FE methods share."""

VON_MISES = "Von Mises plasticity with isotropic hardening."
FINITE = "Finite strain and finite rotation, with logarithmic elastic strain."
QUADS = "Eight-node quadrilaterals with 2 × 2 integration"
BRICKS = "Twenty-node bricks with 2 × 2 × 2 integration"

BEAM = (
    "Plane beam elements with cubic deflection and two integration points. The cross-section is "
    "cut into fibres, and stays plane and round. At four points of each element, the soil has a "
    "spring along the pipe and one across it."
)
BEAM_MATERIAL = (
    "Each fibre follows the steel's stress-strain curve, and unloads by Masing's rule (kinematic "
    "hardening). Under pressure the hoop stress is constant, and lowers the curve by von Mises's "
    "criterion. The soil springs are elastic and then perfectly plastic."
)
COROTATIONAL = "Large displacement and rotation (corotational), with small strain in each element."
IN_OPERATION = "Any pressure and temperature change act first, on the restrained pipe."
