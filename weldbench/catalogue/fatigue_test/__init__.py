"""A broken specimen, rated as Hayashi does."""
