"""A built-in model on its coarsest mesh."""

import weldbench


def quick(inputs, model="girth-weld", **changes):
    return weldbench.run(model, accuracy="quick", **inputs | changes)


def fe(model, inputs):
    return quick(inputs, model).fe
