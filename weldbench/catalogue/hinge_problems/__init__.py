"""Suzuki's hinge solutions, each beside the beam that it idealises."""
