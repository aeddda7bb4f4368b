"""A flat specimen across a weld. Its joint is that of `girth_weld`."""
