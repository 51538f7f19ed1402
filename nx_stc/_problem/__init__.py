"""What is asked: the model, the user's graph, and their numbers as the core needs them."""
