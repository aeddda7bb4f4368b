"""A root crack in the lap weld of a tank's bottom: its J, and its life."""
