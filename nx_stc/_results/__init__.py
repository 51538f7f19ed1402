"""What a search gives back: the result, its stored form, and ways to show it."""
