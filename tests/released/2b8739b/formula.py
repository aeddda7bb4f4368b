"""An in-house rule for 24 in X65 lines in 2 to 2.5 m of transverse flow."""


def peak_strain(diameter, thickness, ground_displacement, factor=0.0137):
    """Inputs come by name, in N, mm, MPa and degrees."""
    return factor * (diameter / thickness / 40) ** 1.19 * (ground_displacement / 2000) ** 0.48
