"""A feeder's tables of lines and of loads."""
