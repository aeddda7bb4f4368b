"""A solved case in the formats of other programs."""
