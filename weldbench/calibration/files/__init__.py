"""What a study reads and writes."""
