"""What several built-in models use: steel, pipe, soil, and a buried pipe's FE."""
