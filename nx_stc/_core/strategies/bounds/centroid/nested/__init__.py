"""Nested flows, which show that large sets of a mesh have heavy cuts."""
