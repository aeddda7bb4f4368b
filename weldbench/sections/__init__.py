"""A section that the user draws, from its file to its results.

Its keys are in `inputs` and `parts`, and its files in `reading`. `results` is the table of what it
gives, and `fe` solves it. `parametric` fills in the expressions of a model file.
"""
