"""What `weldbench verify` says: its `summary`, its `page`, and `junit` for a CI server."""
