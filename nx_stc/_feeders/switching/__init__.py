"""From the model's best tree to a plan: a fast AC flow, a search by it, and the steps."""
