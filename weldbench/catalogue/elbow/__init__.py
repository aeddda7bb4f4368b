"""The peak in-plane moment of a pipe bend."""
