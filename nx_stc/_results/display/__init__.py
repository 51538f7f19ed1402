"""Showing a result: what pictures, reports and notebooks have in common, and the last two."""
