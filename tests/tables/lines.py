"""A table's rows as the pipeline reads them, before it asks whether each is a whole case."""

from weldbench.benchmarks.cases import read_cases
from weldbench.catalogue.registry import MODELS


def read(path, ignore_unknown=False, **overrides):
    return read_cases(MODELS["pipeline"], path, overrides, ignore_unknown)
