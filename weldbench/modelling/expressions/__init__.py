"""Arithmetic that a user writes as text. It is parsed and bounded, and never handed to eval."""
