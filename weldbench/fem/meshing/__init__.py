"""Meshes: of a drawn `shape` by gmsh, or `structured`. `gmsh_process` is the one way to gmsh."""
