"""Getting FE solves done.

`solver` answers `tasks` from the `store`, or here, or on `processes` or a `cluster`. `convergence`
refines one solve and estimates its error. `versions` says when a stored solve is out of date.
"""
