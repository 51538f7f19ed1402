"""Exact searches for the least loss of a feeder."""
