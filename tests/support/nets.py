"""Small pandapower networks, and what pandapower says of them."""

import copy

import pytest

pp = pytest.importorskip("pandapower")
networks = pytest.importorskip("pandapower.networks")
pd = pytest.importorskip("pandas")
topology = pytest.importorskip("pandapower.topology")


def add_line(net, u, v, km=1.0, **more):
    return pp.create_line_from_parameters(net, u, v, km, 0.4, 0.3, 0, 0.4, **more)


def add_trafo(net, hv, lv, mva=25, real_percent=0.4, **more):
    return pp.create_transformer_from_parameters(
        net, hv, lv, mva, 110, 21, real_percent, 10, 0, 0, **more
    )


def ring(switches=False):
    """Of the buses 0 to 4. The last line is open, and line 2 should be."""
    net = pp.create_empty_network()
    pp.create_buses(net, 5, 20)
    pp.create_ext_grid(net, 0)
    for i in range(5):
        add_line(net, i, (i + 1) % 5, in_service=switches or i < 4)
        pp.create_load(net, i, 0.5, 0.1)
        for bus in (i, (i + 1) % 5) if switches else ():
            pp.create_switch(net, bus, i, "l", closed=i < 4)
    return net


def flow(net):
    pp.runpp(net := copy.deepcopy(net), numba=False)
    return net


def loss(net):
    """All that goes in and is not drawn."""
    return -flow(net).res_bus.p_mw.sum()


def changes(plan):
    return plan.to_open, plan.to_close
