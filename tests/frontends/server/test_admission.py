import socket
from http.client import HTTPConnection

import pytest

FORM = {"language": "en", "text": "It was beautifull."}


@pytest.fixture(scope="module")
def http(serving):
    origins = ["https://Editor.example/", "moz-extension://*"]
    with serving(origins, request_bytes=100_000, queue=2) as client:
        yield client


def test_a_large_request_is_refused_however_it_is_sent(http):
    form = b"language=en&text=" + b"+" * 100_000
    assert http.post("/v2/check", content=form[:100_000]).status_code == 200
    refused = http.post("/v2/check", content=form)
    assert refused.status_code == 413 and "--max-request" in refused.text
    assert http.post("/v2/check", content=iter([form[:60_000], form[60_000:]])).status_code == 413
    assert "error" in http.post("/api/check", json={"text": " " * 100_000}).json()
    for address, status in ((form[:100_000], 200), (form, 413)):
        connection = HTTPConnection("127.0.0.1", http.base_url.port)
        connection.request("GET", f"/v2/check?{address.decode()}")
        assert connection.getresponse().status == status
        connection.close()


def announce(http, length):
    """A request whose body has not begun. The server's first line says if it has a place."""
    connection = socket.create_connection(("127.0.0.1", http.base_url.port), timeout=60)
    connection.sendall(
        b"POST /v2/check HTTP/1.1\r\nHost: 127.0.0.1\r\nExpect: 100-continue\r\n"
        b"Content-Length: %d\r\n\r\n" % length
    )
    return connection, int(connection.recv(1000).split()[1])


def test_a_large_request_is_refused_unread(http):
    connection, status = announce(http, 10**12)
    connection.close()
    assert status == 413


def test_a_full_queue_refuses_and_recovers(http):
    body = b"language=en&text=a"
    holders = [announce(http, len(body)) for _ in range(2)]
    assert [status for _, status in holders] == [100, 100]
    refused = http.post("/v2/check", data=FORM)
    assert (refused.status_code, refused.headers["retry-after"]) == (503, "1")
    assert http.get("/health").status_code == 200
    for connection, _ in holders:
        connection.sendall(body)
        assert b" 200 " in connection.recv(1000)
        connection.close()
    assert http.post("/v2/check", data=FORM).status_code == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"origin": "https://other.example"},
        {"origin": "https://editor.example.other.example"},
        {"origin": "http://127.0.0.1:1"},
        {"origin": "null"},
        {"host": "other.example", "origin": "http://other.example"},
        {"sec-fetch-site": "cross-site", "sec-fetch-dest": "image"},
    ],
)
def test_foreign_pages_are_kept_out(http, headers):
    response = http.post("/v2/check", data=FORM, headers=headers)
    assert response.status_code == 403
    assert "access-control-allow-origin" not in response.headers


@pytest.mark.parametrize("origin", ["https://editor.example", "moz-extension://0a1b-2c3d"])
def test_allowed_origins_are_let_in(http, origin):
    asking = {"origin": origin, "access-control-request-method": "POST"}
    for response in (
        http.options("/api/check", headers=asking),
        http.post("/v2/check", data=FORM, headers={"origin": origin}),
    ):
        assert response.status_code == 200
        assert response.headers["access-control-allow-origin"] == origin


@pytest.mark.parametrize("host", ["localhost:8081", "[::1]:8081", "editor.example"])
def test_the_servers_own_names_are_let_in(http, host):
    headers = {"host": host, "origin": f"http://{host}"}
    assert http.post("/v2/check", data=FORM, headers=headers).status_code == 200


def test_a_failure_is_logged_without_its_text(http, monkeypatch, capfd):
    def fail(self, texts):
        raise ValueError(texts[0])

    monkeypatch.setattr("gecnn.checker.Checker.check_many", fail)
    assert http.post("/v2/check", data=FORM).status_code == 500
    log = capfd.readouterr().err
    assert "ValueError" in log and "beautifull" not in log
