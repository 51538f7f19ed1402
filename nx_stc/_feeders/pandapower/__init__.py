"""Reconfiguring a pandapower network. pandapower is imported only when it is needed."""
