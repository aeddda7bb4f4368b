"""Beam problems with exact solutions, which exist to be checked in a suite."""
