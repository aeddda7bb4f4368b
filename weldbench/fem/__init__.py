"""The finite-element engine: meshing, elements, materials and the Newton driver. No model."""
