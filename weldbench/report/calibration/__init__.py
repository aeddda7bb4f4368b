"""What `weldbench calibrate` says: its `summary` and its `page`."""
