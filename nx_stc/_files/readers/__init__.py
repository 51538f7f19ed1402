"""One small reader for each format. None of them decides what a file is."""
