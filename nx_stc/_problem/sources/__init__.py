"""The graphs of each library."""
