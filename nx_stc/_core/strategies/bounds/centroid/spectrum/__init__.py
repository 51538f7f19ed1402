"""The second eigenvalue of the traffic, which shows that large sets exchange much of it."""
