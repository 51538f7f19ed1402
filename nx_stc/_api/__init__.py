"""The public functions, with their documentation. The machinery is elsewhere."""
