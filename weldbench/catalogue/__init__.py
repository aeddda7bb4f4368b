"""The built-in models, a folder each, and their registry."""
