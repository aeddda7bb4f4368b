import contextlib
import ctypes
import signal
import sys

import pytest

import weldbench
from tests.solving.database import sql
from weldbench.interrupts import interruptible, stop_if_interrupted
from weldbench.modelling import Outcome


@pytest.fixture(autouse=True)
def ctrl_c():
    """A test runner in the background starts with the signal ignored."""
    theirs = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    assert signal.signal(signal.SIGINT, theirs) is signal.default_int_handler


def press():
    signal.raise_signal(signal.SIGINT)


def in_a_callback():
    ctypes.CFUNCTYPE(None)(press)()


def in_a_kernel():
    try:
        press()
    except KeyboardInterrupt as interrupt:
        raise SystemError("returned a result with an exception set") from interrupt


def in_careless_code():
    with contextlib.suppress(BaseException):
        press()


def as_a_failed_solve():
    try:
        press()
    except KeyboardInterrupt:
        raise weldbench.SolveError("no equilibrium was found") from None


@pytest.mark.parametrize(
    "interrupt", [press, in_a_callback, in_a_kernel, in_careless_code, as_a_failed_solve]
)
def test_an_interrupted_solve_stops_and_stores_nothing(cli, with_solver, pipe, store, interrupt):
    def solve(*_):
        interrupt()
        return Outcome({"tensile_strain": 1.0})

    with_solver(solve)
    hook = sys.unraisablehook
    status, out, err = cli("run", "pipeline", "--accuracy", "quick", **pipe)
    assert (status, out, err.strip(), sys.unraisablehook) == (130, "", "", hook)
    assert sql(store, "SELECT * FROM solves") == []


def test_a_dropped_interrupt_stops_the_next_iteration_and_no_later_solve():
    reached = []

    def iterate():
        with interruptible():
            in_careless_code()
            stop_if_interrupted()
            reached.append(True)

    with pytest.raises(KeyboardInterrupt):
        iterate()
    with interruptible():
        stop_if_interrupted()
    assert not reached


def test_the_callers_own_handler_decides_what_the_signal_means():
    heard = []
    default = signal.signal(signal.SIGINT, lambda number, _: heard.append(number))
    with interruptible():
        press()
    signal.signal(signal.SIGINT, default)
    assert heard == [signal.SIGINT]


def test_running_out_of_memory_is_tried_again(with_solver, pipe):
    def solve(*_):
        raise MemoryError

    with_solver(solve)
    with pytest.raises(weldbench.SolveError, match="out of memory"):
        weldbench.run("pipeline", accuracy="quick", **pipe)
    with_solver(lambda *_: Outcome({"tensile_strain": 1.0}))
    assert weldbench.run("pipeline", accuracy="quick", **pipe).fe == {"tensile_strain": 1.0}
