"""What every layer of the shell may use."""
