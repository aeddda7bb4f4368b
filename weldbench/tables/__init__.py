"""Numbers with units, and tables of them as people save them.

A table passes from `rows` (CSV), `workbooks` (xlsx) or `records` (Python) through `reading`, which
finds its header, to `columns` and `blanks`, which turn its cells into a model's inputs with
`units`. `writing` makes CSV files and workbooks.
"""
