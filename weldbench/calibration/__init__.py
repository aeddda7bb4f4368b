"""Studies: sweep a model, refit its formula, audit it, and make a surrogate.

`calibration.calibrate` runs the stages in this order, and `files` reads and writes their files.

    study, space       what is fixed, what varies, and what is fitted
    sampling           which cases become samples
    sweep              each sample's value, and the formula's verdict
    fitting            the Gaussian process, and each fit's held-out errors
    forms, refitting   which form is refitted, and its new coefficients
    design_values      the factors on the formula and on its refit
    audit, lines       where the formula errs, and its curves against one input
    doubts             the warnings
    surrogate          what is saved, and predictions on arrays
    predictions        the same, for the rows of a table

The mathematics, on bare arrays, is in `weldbench.surrogates`.
"""
