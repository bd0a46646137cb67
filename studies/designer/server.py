"""Starting and stopping the designer's server."""

import asyncio
import errno
import gc
import os
import secrets
import signal
import socket
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

import uvicorn
from fastapi import FastAPI
from nicegui import app, ui

from geometries.errors import InputError
from studies.designer.editing.editor import Editor
from studies.designer.guard import Guard
from studies.designer.page.layout import ICON, build_page
from studies.designer.session import Session

LOOPBACK = "127.0.0.1"
USUAL_PORT = 8765


def serve(editor: Editor, port: int | None, announce: Callable[[str], None]) -> None:
    """Serve the page until Ctrl-C. `announce` gets its address, once it answers. One process can serve only once.

    Without a port, the usual one is taken if it is free, and any other if not. Port 0 is any free one.
    """
    with listen(port) as listener, tempfile.TemporaryDirectory(prefix="pistonfem-") as scratch:
        port = listener.getsockname()[1]
        token = secrets.token_hex(20)
        session = Session(editor, Path(scratch))
        app.on_startup(session.start)
        app.on_startup(lambda: announce(f"http://{LOOPBACK}:{port}/?token={token}"))
        app.on_shutdown(session.stop)
        config = uvicorn.Config(
            Guard(_site(session), token, port),
            log_level="error",
            access_log=False,  # the addresses hold the token
            proxy_headers=False,
            timeout_graceful_shutdown=2,
        )
        gc.freeze()  # searching the libraries for garbage would stall an edit now and then
        with _termination_as_interrupt(), suppress(KeyboardInterrupt):
            asyncio.run(uvicorn.Server(config).serve([listener]))


def _site(session: Session) -> FastAPI:
    site = FastAPI(openapi_url=None)
    ui.page("/", response_timeout=30)(partial(build_page, session))
    ui.run_with(
        site,
        title="pistonfem designer",
        favicon=ICON,
        language="en-US",
        tailwind=False,
        gzip_middleware_factory=None,
        binding_refresh_interval=None,
        reconnect_timeout=30,
        show_welcome_message=False,
    )
    return site


def listen(port: int | None) -> socket.socket:
    try:
        return socket.create_server((LOOPBACK, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return listen(0)
        reason = "another program is using it" if error.errno == errno.EADDRINUSE else os.strerror(error.errno or 0)
        raise InputError(f"--port {port} cannot be used: {reason}. Choose another, or leave --port out.") from None


@contextmanager
def _termination_as_interrupt() -> Iterator[None]:
    """Uvicorn raises the signal that stopped it again, which would otherwise leave the temporary folder behind."""
    endings = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
    before = {ending: signal.signal(ending, lambda *_: signal.raise_signal(signal.SIGINT)) for ending in endings}
    try:
        yield
    finally:
        for ending, handler in before.items():
            signal.signal(ending, handler)
