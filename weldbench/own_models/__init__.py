"""The user's own models: from a model file, a dict, Python or an entry point."""
