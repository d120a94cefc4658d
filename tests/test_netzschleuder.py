import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from graphs import arcs_of, zipped

import fixmax
from fixmax.io import netzschleuder
from fixmax.pipeline import catalogue

PATH = "/net/toy/files/toy.csv.zip"


def toy_zip(properties="directed,1.0\r\n"):
    return zipped(
        edges="# source, target, value\n0,1,2\r\n1,0,3\r\n",
        nodes='# index, label\n0,"say \\"hi\\",\n7,twice"\r\n1,b\r\n',
        gprops='# prop_name, value\ndescription,"a \\"b\ndirected,0\n"\r\n' + properties,
    )


def ok(body):
    return 200, {}, body if isinstance(body, bytes) else json.dumps(body).encode()


@pytest.fixture
def site(monkeypatch):
    """A loopback server. ``site.replies[path]`` lists its answers in turn, and the last one repeats."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.asked.append(self.path)
            replies = server.replies.get(self.path, [(404, {}, b"")])
            status, headers, body = replies.pop(0) if len(replies) > 1 else replies[0]
            if status is None:
                done.wait(10)
                return
            self.send_response(status)
            for name, value in {"Content-Length": len(body), **headers}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    server, done = ThreadingHTTPServer(("127.0.0.1", 0), Handler), threading.Event()
    server.replies, server.asked, server.pauses = {}, [], []
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    monkeypatch.setenv("FIXMAX_NETZSCHLEUDER", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.delenv("FIXMAX_OFFLINE")
    monkeypatch.setattr("urllib3.util.retry.time.sleep", server.pauses.append)
    yield server
    done.set()
    server.shutdown()
    server.server_close()


def cached_files():
    return [path.name for path in netzschleuder.Client().cache.rglob("*") if path.is_file()]


def test_a_download_is_cached_and_then_works_offline(site, monkeypatch):
    site.replies[PATH] = [ok(toy_zip())]
    assert arcs_of(fixmax.load("ns:toy", weight="value")) == {("0", "1"): 2, ("1", "0"): 3}
    monkeypatch.setenv("FIXMAX_OFFLINE", "1")
    assert fixmax.load("ns:toy").directed
    with pytest.raises(fixmax.DownloadError, match="FIXMAX_OFFLINE"):
        fixmax.load("ns:other")
    assert (site.asked, cached_files()) == ([PATH], ["toy.csv.zip"])


def test_the_older_file_name_is_tried_second(site):
    site.replies["/net/toy/files/network.csv.zip"] = [ok(toy_zip())]
    assert fixmax.load("ns:toy").n == 2
    assert site.asked == [PATH, "/net/toy/files/network.csv.zip"]


@pytest.mark.parametrize(
    ("spec", "analyses"),
    [
        ("ns:toy", {"is_directed": True}),
        ("ns:toy/toy", {"a": {"is_directed": False}, "toy": {"is_directed": True}}),
    ],
)
def test_the_api_settles_a_direction_that_the_zip_leaves_open(site, spec, analyses):
    site.replies[PATH] = [ok(toy_zip(""))]
    with pytest.raises(fixmax.InputError, match="--directed or --undirected"):
        fixmax.load(spec)
    site.replies["/api/net/toy"] = [ok({"analyses": analyses})]
    assert fixmax.load(spec).directed


def test_retries_honour_retry_after_and_survive_a_cut_connection(site):
    site.replies[PATH] = [
        (429, {"Retry-After": 7}, b""),
        (200, {"Content-Length": 9999}, b"PK"),
        ok(toy_zip()),
    ]
    assert fixmax.load("ns:toy").n == 2
    assert site.pauses == [7]


@pytest.mark.parametrize(
    ("reply", "record", "message", "most_requests"),
    [
        ((404, {}, b""), None, "404", 1),
        ((404, {}, b""), {"restricted": True}, "restricted", 1),
        ((404, {}, b""), {"nets": ["77", "78"]}, "77, 78.*ns:toy/77", 1),
        ((403, {}, b""), None, "restricted", 1),
        ((503, {}, b""), None, "503", 4),
        ((429, {"Retry-After": 3600}, b""), None, "pause of 3600", 1),
        (ok(toy_zip()[:-40]), None, "truncated", 1),
        ((200, {"Content-Length": 9999}, b"PK"), None, "truncated", 3),
        (ok(b"\n<!DOCTYPE html><h1>Log in</h1>"), None, "HTML", 1),
        ((None, {}, b""), None, "No connection", 3),
    ],
)
def test_a_failure_is_named_and_leaves_no_zip(site, monkeypatch, reply, record, message, most_requests):
    if reply[0] is None:
        monkeypatch.setattr(netzschleuder, "READ_SECONDS", 0.1)
    site.replies |= {PATH: [reply]} | ({"/api/net/toy": [ok(record)]} if record else {})
    with pytest.raises(fixmax.DownloadError, match=message):
        fixmax.load("ns:toy")
    assert site.asked.count(PATH) <= most_requests
    assert not [name for name in cached_files() if name != "toy"]


def test_the_survey_reports_each_missing_network(site):
    site.replies |= {PATH: [ok(toy_zip())], "/net/twitter/files/twitter.csv.zip": [ok(b"<html>")]}
    specs = catalogue.resolve(["elegans", "twitter", "wiki", {"name": "mine", "source": "ns:toy"}])
    missing = catalogue.find_missing(specs.values())
    assert list(missing) == ["twitter", "wiki"]
    assert "HTML" in missing["twitter"]
    assert not cached_files()


def test_a_refused_connection_leaves_the_bundled_networks(site, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("FIXMAX_NETZSCHLEUDER", f"http://127.0.0.1:{closed.getsockname()[1]}")
        missing = catalogue.find_missing(catalogue.resolve(["twitter", "elegans", "wiki"]).values())
    assert list(missing) == ["twitter", "wiki"]
    assert "No connection" in missing["wiki"]


@pytest.mark.parametrize("spec", ["ns:", "ns:../toy", "ns:toy/../x", "ns:a/b/c"])
def test_a_name_cannot_leave_the_cache(site, spec):
    with pytest.raises(fixmax.InputError, match="not a Netzschleuder name"):
        fixmax.load(spec)
    assert not site.asked
