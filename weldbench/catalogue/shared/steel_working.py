"""The steps to a steel's Ramberg-Osgood curve, which several workings share."""

from weldbench.modelling.working import Working


def ramberg_osgood_constants(sheet: Working, source: str = "") -> None:
    """The exponent `n_RO` and the coefficient `H_RO`. Name the `source` if it is not the first."""
    sheet.input("sigma_Y", "yield_strength")
    sheet.input("sigma_T", "tensile_strength")
    sheet.step("r", "Yield ratio", "", "sigma_Y / sigma_T")
    sheet.step(
        "n_RO",
        "Hardening exponent of the steel's Ramberg-Osgood curve",
        "",
        "(1 + 1.3495*r - 5.3117*r**2 + 2.9643*r**3) / (1.1249 + 11.0097*r - 11.7464*r**2)",
        f"{source}eq. 3.6",
    )
    sheet.step(
        "H_RO",
        "Strength coefficient of that curve",
        "MPa",
        "sigma_T * exp(n_RO) / n_RO**n_RO",
        f"{source}eq. 3.7",
    )
