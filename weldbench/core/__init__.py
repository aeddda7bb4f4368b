"""What the formulas and the FE share: errors, limits, steel, soil, and the naming of steps."""
