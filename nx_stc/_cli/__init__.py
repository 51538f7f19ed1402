"""The command ``nx-stc``."""
