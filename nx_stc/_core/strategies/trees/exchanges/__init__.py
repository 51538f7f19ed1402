"""Good trees for a feeder, by exchanging lines."""
