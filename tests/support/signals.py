"""Pressing Ctrl-C in the process that runs the tests."""

import gc
import signal
import threading
from contextlib import contextmanager


def _signal_main_thread():
    signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)


@contextmanager
def ctrl_c_after(seconds, press=_signal_main_thread):
    """Hypothesis leaves a callback in the garbage collector, where Python ignores exceptions.

    A Ctrl-C during a collection would be raised there and lost, so the callback is taken out.
    """
    callbacks, timer = gc.callbacks.copy(), threading.Timer(seconds, press)
    gc.callbacks.clear()
    timer.start()
    try:
        yield
    finally:
        timer.cancel()  # or a block that failed early would interrupt a later test
        timer.join()
        gc.callbacks.extend(callbacks)
