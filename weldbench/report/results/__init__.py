"""What `weldbench run` says: its `summary`, its `page`, and the parts that those share."""
