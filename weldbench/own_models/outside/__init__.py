"""The user's own solver: a program, or a Python function, that runs in a fresh folder."""
