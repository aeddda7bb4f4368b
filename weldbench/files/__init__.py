"""Reading and writing any file: its text, its digest, and what a command may replace."""
