"""A straight buried pipe under permanent ground displacement."""
