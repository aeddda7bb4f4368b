"""The sources of the built-in formulas, in full, and their symbols for a pipe and its steel."""

SYMBOLS = {
    "diameter": "D",
    "thickness": "t",
    "yield_strength": "sigma_Y",
    "tensile_strength": "sigma_T",
    "youngs_modulus": "E",
    "poisson_ratio": "nu",
    "hardening_strain": "epsilon_H",
    "pressure": "P",
    "pressure_factor": "I_P",
    "ground_displacement": "delta",
    "axial_soil_strength": "tau_c",
    "axial_soil_strength_moving": "tau_m",
    "lateral_soil_strength": "sigma_c",
    "lateral_soil_strength_moving": "sigma_m",
}

ONUKI = (
    'S. Onuki, "Study on weld strength design and the assessment of seismic resistance to '
    'liquefaction for line-pipe girth welds with a softened HAZ" (in Japanese; our translation of '
    "the title), doctoral thesis, Osaka University, 2025, doi:10.18910/101659"
)
SUZUKI = (
    'T. Suzuki, S. Takada, T. Koike, Y. Ogawa and M. Matsumoto, "Plastic hinge analysis for buried '
    'pipeline under lateral displacement caused by subsoil liquefaction" (in Japanese), '
    "Proceedings of the Japan Society of Civil Engineers 710/I-60, 2002, pp. 79-90"
)
KARAMITROS = (
    'D. K. Karamitros, G. D. Bouckovalas and G. P. Kouretzis, "Stress analysis of buried steel '
    'pipelines at strike-slip fault crossings", Soil Dynamics and Earthquake Engineering 27, 2007, '
    "pp. 200-211. The paper was not opened: its method is second-hand here, so the equations have "
    "no numbers."
)
HAYASHI = (
    'K. Hayashi, "Study of numerical evaluation method for fatigue strength of welded joints and '
    'members" (in Japanese), 2008; our copy does not say where it was published'
)
FRANK_AND_FISHER = (
    'K. H. Frank and J. W. Fisher, "Fatigue strength of fillet welded cruciform joints", Journal '
    "of the Structural Division, ASCE, 105 (ST9), 1979, pp. 1727-1740, as Hayashi cites it. The "
    "paper was not opened, so its equations have no numbers here."
)
TADA = "Tada's handbook solutions for edge cracks in a strip. The handbook was not opened."
MADDOX = (
    "Maddox et al. 1986, as printed in the JCSS Probabilistic Model Code, "
    '"Fatigue models for metallic structures", annex A.2.'
)
TANK_REPORT = (
    '"On the fatigue strength of bottom-plate lap joints" (in Japanese), document 3-2 of a '
    "Japanese review of oil storage tanks; our copy names no author or date"
)
TOUGHNESS_CHAPTER = (
    '"Brittle fracture, and the fracture toughness and required toughness of steel" (in Japanese), '
    "a chapter on steel bridge piers after the 1995 Kobe earthquake, which presents the model of "
    "Okura et al. (1999); our copy names no author or date"
)
