"""From a shape to a mesh."""
