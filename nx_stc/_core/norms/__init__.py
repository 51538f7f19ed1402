"""The search for the least p-norm of the congestions, where the blocks' parts add up."""
