"""What the formulas and the FE share: errors, steel and soil."""
