"""Ctrl-C stays a KeyboardInterrupt, though DuckDB and the readers of files turn it into errors of their own."""

from __future__ import annotations

import signal
import socket
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any
from weakref import WeakSet

EXIT_CODE = 130
_pressed = threading.Event()
_connections: WeakSet[Any] = WeakSet()


def _notice(number: int, frame: object) -> None:
    _pressed.set()
    raise KeyboardInterrupt


def check() -> None:
    """Stop if Ctrl-C was pressed, whoever has caught it since."""
    if _pressed.is_set() and threading.current_thread() is threading.main_thread():
        raise KeyboardInterrupt from None


def watch(connection: Any) -> None:
    """Have Ctrl-C stop this DuckDB connection's query."""
    if threading.current_thread() is threading.main_thread():
        _connections.add(connection)


@contextmanager
def _stopping_queries() -> Iterator[None]:
    """Python runs no handler until DuckDB returns, which may be hours. But it does write the signal to a socket."""

    def listen() -> None:
        while numbers := heard.recv(64):
            if signal.SIGINT in numbers:
                _pressed.set()
                for connection in list(_connections):
                    with suppress(Exception):  # It may be closed.
                        connection.interrupt()

    heard, told = socket.socketpair()
    told.setblocking(False)
    listener = threading.Thread(target=listen, daemon=True)
    listener.start()
    before = signal.set_wakeup_fd(told.fileno())
    try:
        if before != -1:  # An event loop is listening already.
            signal.set_wakeup_fd(before)
        yield
    finally:
        signal.set_wakeup_fd(before)
        with heard, told:
            told.shutdown(socket.SHUT_WR)
            listener.join()


@contextmanager
def noticed() -> Iterator[None]:
    """Any error that follows Ctrl-C is raised as KeyboardInterrupt. A program's own handler is left alone."""
    is_main = threading.current_thread() is threading.main_thread()
    with ExitStack() as stack:
        if is_main and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
            stack.callback(_pressed.clear)
            stack.callback(signal.signal, signal.SIGINT, signal.signal(signal.SIGINT, _notice))
            stack.enter_context(_stopping_queries())
        try:
            yield
        except Exception:
            check()
            raise
