import asyncio
import errno
import socket

import pytest


def network_name_deleted():
    error = OSError(errno.EINVAL, "The specified network name is no longer available")
    error.winerror = 64
    return error


@pytest.mark.parametrize(
    ("error", "warnings"),
    [(network_name_deleted(), 0), (ConnectionAbortedError(errno.ECONNABORTED, ""), 0), (OSError(errno.EMFILE, ""), 1)],
)
def test_the_port_stays_open_after_accepts_that_fail(sqlite_site, monkeypatch, caplog, error, warnings):
    accept, start_serving, failures = socket.socket.accept, asyncio.SelectorEventLoop._start_serving, [error] * 3

    def failing_accept(listener):
        if failures:
            raise failures.pop()
        return accept(listener)

    def serving_as_on_windows(loop, factory, listener, *rest):
        """There, asyncio's own server closes its listener at the first error."""
        return listener.close() if failures else start_serving(loop, factory, listener, *rest)

    sqlite_site.stop()
    monkeypatch.setattr(socket.socket, "accept", failing_accept)
    monkeypatch.setattr(asyncio.SelectorEventLoop, "_start_serving", serving_as_on_windows)
    sqlite_site.start()
    assert sqlite_site.client().get("/healthz").status_code == 200
    assert (failures, len(caplog.records)) == ([], warnings)
