"""One call of a solving function, from its options to its outcome."""
