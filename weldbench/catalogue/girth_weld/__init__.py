"""A pressurised pipe with a girth weld, whose heat-affected zone (HAZ) is softened."""
