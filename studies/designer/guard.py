"""The check that every request passes before it reaches the page, its files or its socket.

The printed address carries the token as `?token=`. The page is then told that it lives under `/TOKEN/`, so that all
its own requests carry the token in their path. A cookie would not do: browsers send it to every port of a host.
"""

import secrets
from urllib.parse import parse_qs

from starlette.datastructures import Headers, MutableHeaders
from starlette.responses import PlainTextResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from studies.designer.editing.dropping import UPLOAD_BYTES

_FORM_OVERHEAD = 100_000
"""Bytes that a browser may add round the files of one upload."""


class Guard:
    """Lets through only requests that name this server, come from its own page and carry the token."""

    def __init__(self, app: ASGIApp, token: str, port: int) -> None:
        self.app = app
        self.token = token
        self.hosts = {f"{name}:{port}".removesuffix(":80") for name in ("127.0.0.1", "localhost")}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "lifespan":
            await self.app(scope, receive, send)
        elif (refusal := self._refusal(scope)) is None:
            await self.app(self._under_token(scope), receive, _with_page_rules(send, Headers(scope=scope)["host"]))
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close", "code": 1008})
        else:
            await refusal(scope, receive, send)

    def _refusal(self, scope: Scope) -> PlainTextResponse | None:
        headers = Headers(scope=scope)
        host = headers.get("host", "")
        if host not in self.hosts:
            return PlainTextResponse("The designer answers only at the address that it printed.", 403)
        if any(origin != f"http://{host}" for origin in headers.getlist("origin")):
            return PlainTextResponse("The designer answers only its own page.", 403)
        in_query = parse_qs(scope["query_string"].decode("latin-1")).get("token", [""])[0]
        if not (self._is_token(in_query) or self._is_token(_first_folder(scope["path"]))):
            return PlainTextResponse("Open the whole address that pistonfem serve printed, with its token.", 403)
        if "transfer-encoding" in headers:
            return PlainTextResponse("An upload must state its length.", 411)
        if int(headers.get("content-length", 0)) > UPLOAD_BYTES + _FORM_OVERHEAD:
            return PlainTextResponse(f"An upload can be {UPLOAD_BYTES / 1e6:g} MB at most.", 413)
        return None

    def _is_token(self, text: str) -> bool:
        return secrets.compare_digest(text.encode(errors="replace"), self.token.encode())

    def _under_token(self, scope: Scope) -> Scope:
        """The request as it would come through a proxy that serves the page under the token."""
        prefix = f"/{self.token}"
        headers = [(name, value) for name, value in scope["headers"] if name != b"x-forwarded-prefix"]
        return {
            **scope,
            "path": scope["path"].removeprefix(prefix) or "/",
            "raw_path": scope["raw_path"].removeprefix(prefix.encode()) or b"/",
            "headers": [*headers, (b"x-forwarded-prefix", prefix.encode())],
        }


def _first_folder(path: str) -> str:
    return path.removeprefix("/").partition("/")[0]


def _with_page_rules(send: Send, host: str) -> Send:
    """Tell the browser to load nothing from elsewhere, and to show the page in no other page's frame."""
    policy = (
        # Vue compiles its templates in the browser, and NiceGUI starts from inline scripts.
        "default-src 'self' data: blob:; script-src 'self' 'unsafe-inline' 'unsafe-eval'; "
        f"style-src 'self' 'unsafe-inline'; connect-src 'self' ws://{host}; "
        "object-src 'none'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    )

    async def send_with_rules(message: Message) -> None:
        if message["type"] == "http.response.start":
            headers = MutableHeaders(scope=message)
            headers["content-security-policy"] = policy
            headers["referrer-policy"] = "same-origin"
            headers["x-content-type-options"] = "nosniff"
        await send(message)

    return send_with_rules
