"""Every request here goes to a server that the test has started on 127.0.0.1."""

import http.client
import os
import re
import socket
import sys

import pytest

from studies.designer.editing.dropping import UPLOAD_BYTES
from tests.studies.designer.driving import serving

SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport="
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ==",
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("served"), "oil") as started:
        yield started


def request(server, path, headers=None, method="GET"):
    connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=60)
    try:
        connection.request(method, path, headers=headers or {})
        response = connection.getresponse()
        return response.status, response.headers, b"" if response.status == 101 else response.read()
    finally:
        connection.close()


@pytest.fixture(scope="module")
def routes(server):
    """Without the token: the page, each kind of file that it loads, and both kinds of socket."""
    page = request(server, f"/?token={server.token}")[2].decode()
    files = {path.split("/")[3]: path for path in re.findall(rf'"/{server.token}(/_nicegui/[^"]+\.m?js)"', page)}
    assert files.keys() >= {"static", "components", "esm"}
    plain = [(path, {}, 200) for path in ("/", *files.values(), SOCKET + "polling")]
    return [*plain, (SOCKET + "websocket", UPGRADE, 101)]


def test_every_route_and_socket_needs_the_token(server, routes):
    wrong = server.token[:-1] + ("0" if server.token[-1] != "0" else "1")
    for path, headers, status in routes:
        assert request(server, f"/{server.token}{path}", headers)[0] == status, path
        query = f"{path}{'&' if '?' in path else '?'}token="
        for attempt in (path, f"/{wrong}{path}", f"/{server.token[:20]}{path}", query, query + wrong, query + "%C3%A9"):
            refused, _, body = request(server, attempt, headers)
            assert refused == 403 and server.token.encode() not in body, attempt
    for method, path in (("POST", "/_nicegui/client/1/upload/1"), ("GET", "/docs"), ("OPTIONS", "/")):
        assert request(server, path, method=method)[0] == 403


def test_another_host_or_origin_is_refused_even_with_the_token(server, routes):
    foreign = [
        {"Host": f"example.test:{server.port}"},
        {"Host": f"127.0.0.1.example.test:{server.port}"},
        {"Host": f"example.test:{server.port}", "Origin": f"http://example.test:{server.port}"},
        {"Origin": "http://example.test"},
        {"Origin": f"http://127.0.0.1:{server.port + 1}"},
        {"Origin": "null"},
    ]
    for path, headers, status in routes:
        own = {"Origin": f"http://127.0.0.1:{server.port}"}
        assert request(server, f"/{server.token}{path}", headers | own)[0] == status
        for other in foreign:
            assert request(server, f"/{server.token}{path}", headers | other)[0] == 403, (path, other)


def test_an_upload_must_state_a_length_within_the_limit(server):
    path = f"/{server.token}/_nicegui/client/1/upload/1"
    assert request(server, path, {"Content-Length": str(2 * UPLOAD_BYTES)}, "POST")[0] == 413
    assert request(server, path, {"Transfer-Encoding": "chunked"}, "POST")[0] == 411
    assert request(server, path, method="POST")[0] == 404  # past the guard, where there is no such uploader


def test_the_page_sets_no_cookie_and_forbids_other_sources_and_frames(server):
    headers = request(server, f"/?token={server.token}")[1]
    assert "set-cookie" not in headers
    assert "default-src 'self'" in headers["content-security-policy"]
    assert "frame-ancestors 'none'" in headers["content-security-policy"]


def test_it_listens_on_the_loopback_alone_and_moves_from_a_busy_usual_port(monkeypatch):
    from studies.designer import server

    with server.listen(0) as taken:
        monkeypatch.setattr(server, "USUAL_PORT", taken.getsockname()[1])
        with server.listen(None) as other:
            assert taken.getsockname()[0] == other.getsockname()[0] == "127.0.0.1"
            assert taken.getsockname() != other.getsockname()


@pytest.mark.skipif(os.name != "posix", reason="Ctrl-C is sent as a signal")
def test_ctrl_c_stops_it_cleanly_and_leaves_no_file(server, tmp_path):
    work, temporary = tmp_path / "work", tmp_path / "temporary"
    work.mkdir()
    temporary.mkdir()
    with serving(work, TMPDIR=str(temporary)) as second:
        assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[0-9a-f]{40}", second.address)
        assert second.token != server.token and len(list(temporary.iterdir())) == 1
        printed = second.interrupt()
    assert second.process.returncode == 0 and "Traceback" not in printed and "Warning" not in printed
    assert [*work.iterdir(), *temporary.iterdir()] == []


def test_a_busy_port_is_bad_input(run):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "another program is using it" in run(f"serve --no-browser --port {taken.getsockname()[1]}", 2).output


def test_a_design_that_does_not_exist_gets_a_suggestion(run):
    assert 'Did you mean "pg39"' in run("serve pg399 --no-browser", 2).output
    assert "no such file" in run("serve gone.toml --no-browser", 2).output


def test_without_the_extra_the_error_gives_the_install_command(run, monkeypatch):
    monkeypatch.setitem(sys.modules, "nicegui", None)
    assert 'pip install ".[designer]"' in run("serve", 2).output
