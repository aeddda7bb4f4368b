"""Formula against FE: run cases, compare their two sides, and verify suites of checks.

A case is read by `cases`, run by `runner`, given its verdicts by `comparison`, and kept as one of
the `results`. A suite is read by `suite_file`, judged by `checks`, held to its `baselines`, and
summed up by `verification`. The built-in checks are in each model's folder of the catalogue.
"""
