"""The user's own models: from a model file, a dict, Python or an entry point.

`finding` tells which is meant. `model_files` reads a file or a dict, with `keys` for what it may
hold, and `inputs`, `formulas`, `solvers` and `sections` for its tables. `python_models` reads the
others. `outside` runs the user's solver.
"""
