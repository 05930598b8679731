"""A data warehouse for infant mortality."""
