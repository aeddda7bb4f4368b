"""A section that the user draws, from its file to its results."""
