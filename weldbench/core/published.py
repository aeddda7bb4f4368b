"""Published constants that are a formula's, and also the default of an input or a shape in the FE.

They are here since neither an FE nor the inputs that it reads may import a formula.
"""

HAZ_WIDENING = 0.02
"""The coefficient of Onuki's eq. 2.2, in mm3/J."""
GROWTH_COEFFICIENT, GROWTH_EXPONENT = 1.014e-5, 1.75
"""Of the tank report's eq. 3.1.1, for J in N/mm and growth in mm a cycle."""
SCATTER_BAND = (0.5425, 2.746)
"""The exponents of the toughness chapter's eq. 3.6.1 that bound its monotonic tests. The cyclic
tests scatter around the first."""
PLAIN_PLATE_STRENGTH = 155
"""JSSC's class B, in MPa, against which Hayashi rates a joint."""
INDUCTION_WALL = 0.85
"""The share of the wall that induction bending leaves at the extrados (Suzuki et al. 2002)."""
