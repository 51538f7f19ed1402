"""Counting and listing all the trees within a limit."""
