"""Road noise prediction."""
