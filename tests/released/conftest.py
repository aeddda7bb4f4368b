"""The stored Python files are users' programs, and hold no doctests."""

collect_ignore = ["2b8739b"]
