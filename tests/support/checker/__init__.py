"""Proofs and certificates made by hand, and what is true of them."""
