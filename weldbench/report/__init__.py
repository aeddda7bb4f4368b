"""What weldbench says to people. Each thing is built once, as blocks, and a renderer shows those.

- What can be said: `blocks`, the `cells` of their tables, and the `labels` of those.
- How it looks: `terminal`, and `html` with its templates. A `notebook` shows HTML too.
- What is said: `results`, `checks`, `calibration`, `predictions` and `models`. Each has a
  `summary`, for the terminal and a notebook. The first three also have a `page`, for report.html.
- `plots` draws the pictures of a page, and `exports` writes a solved case for other programs.
"""
