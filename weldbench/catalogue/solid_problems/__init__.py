"""Solid problems with known answers, which exist to be checked in a suite."""
