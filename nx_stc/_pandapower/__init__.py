"""Reconfiguring a pandapower network. Only `power_flow.py` imports pandapower."""
