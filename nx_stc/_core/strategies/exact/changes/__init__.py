"""The exact search among the trees within a few changes."""
