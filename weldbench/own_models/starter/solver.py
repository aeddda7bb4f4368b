"""The solver of model.toml. Replace it with your own."""

YOUNGS_MODULUS = 206000  # MPa


def solve(length: float, area: float, taper: float, force: float, level: int) -> dict[str, float]:
    """The stretch in mm, from uniform elements. Inputs come by name, in their declared units."""
    count = 4 * 2**level
    areas = [area * (1 + (taper - 1) * (i + 0.5) / count) for i in range(count)]
    flexibility = sum(length / count / (YOUNGS_MODULUS * section) for section in areas)
    return {"stretch": 1000 * force * flexibility}
