"""A section's parts from a file: typed, or drawn as DXF, STEP, gmsh geometry or a mesh."""
