"""Many graphs at once, on many processes."""
