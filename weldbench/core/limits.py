"""The largest input that is taken. Each is checked before the memory is spent."""

MOST_BYTES = 50_000_000
MOST_UNPACKED_BYTES = 200_000_000
"""Of a workbook."""
MOST_ROWS = 200_000
MOST_COLUMNS = 1000
MOST_CELLS = 10_000_000
"""Of a table."""
MOST_SAMPLES = 2048
"""A Gaussian process costs the cube of their number."""
MOST_POINTS = 2000
"""Of a drawn section."""
LARGEST_NUMBER = 1e15
"""In any part of a drawn section."""
MOST_GROUND_POINTS = 20_000
"""Of a table of the ground's displacement."""
MOST_BEAM_ELEMENTS = 8000
"""On the coarsest mesh."""
MOST_UNKNOWNS = 2_400_000
"""Of a section's mesh."""
MOST_BRICKS = 12_000
