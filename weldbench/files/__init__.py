"""Any file: reading and decoding it, its TOML or JSON, and writing it without harm."""
