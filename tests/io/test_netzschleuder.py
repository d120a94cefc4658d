import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from graphs import arcs_of, zipped

import fixmax
from fixmax.io.origins import netzschleuder
from fixmax.pipeline import catalogue

PATH = "/net/toy/files/toy.csv.zip"
SILENCE = None, {}, b""
HANG_UP = 0, {}, b""
STALLED_BODY = 200, {"Content-Length": 9999, "Stall": 1}, b"PK"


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
            if not status:
                return
            done.wait(headers.get("Delay", 0))
            self.send_response(status)
            for name, value in {"Content-Length": len(body), **headers}.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)
            done.wait(10 if "Stall" in headers else 0)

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
        (SILENCE, None, "too slow", 3),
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


def survey(*names):
    return catalogue.find_missing({"name": name, "source": f"ns:{name}"} for name in names)


@pytest.mark.parametrize("body", [b"", b'{"error": "busy"}', b"Not found", b"PK", b"PK\x05\x06" + bytes(18)])
def test_the_survey_takes_only_the_start_of_a_zip_with_files(site, body):
    site.replies[PATH] = [ok(body)]
    assert "in place of the zip" in survey("toy")["toy"]


def test_the_survey_waits_as_long_as_a_download(site, monkeypatch):
    monkeypatch.setattr(netzschleuder, "CONNECT_SECONDS", 0.1)
    site.replies[PATH] = [(200, {"Delay": 0.4}, toy_zip())]
    assert (survey("toy"), site.asked) == ({}, [PATH])


@pytest.mark.parametrize("fault", [SILENCE, STALLED_BODY, HANG_UP])
def test_a_passing_fault_is_retried(site, monkeypatch, fault):
    monkeypatch.setattr(netzschleuder, "READ_SECONDS", 0.2)
    site.replies[PATH] = [fault, ok(toy_zip()), fault, ok(toy_zip())]
    assert survey("toy") == {}
    assert fixmax.load("ns:toy").n == 2


@pytest.mark.parametrize(
    ("path", "reply", "cause"),
    [
        ("/net/bad/files/bad.csv.zip", SILENCE, "too slow"),
        ("/net/bad/files/bad.csv.zip", STALLED_BODY, "too slow"),
        ("/net/bad/files/bad.csv.zip", HANG_UP, "connection broke"),
        ("/net/bad/files/bad.csv.zip", (500, {}, b""), "500"),
        ("/net/bad/files/bad.csv.zip", (503, {"Retry-After": 3600}, b""), "pause of 3600"),
        ("/net/bad/files/bad.csv.zip", (302, {"Location": "bad.csv.zip"}, b""), "TooManyRedirects"),
        ("/api/net/bad", SILENCE, "too slow"),
    ],
)
def test_one_failing_entry_does_not_condemn_the_others(site, monkeypatch, path, reply, cause):
    monkeypatch.setattr(netzschleuder, "READ_SECONDS", 0.2)
    site.replies |= {path: [reply], PATH: [ok(toy_zip())]}
    missing = survey("bad", "toy")
    assert list(missing) == ["bad"]
    assert cause in missing["bad"]


def test_a_dead_redirect_does_not_condemn_the_others(site):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        moved = 302, {"Location": f"http://127.0.0.1:{closed.getsockname()[1]}/"}, b""
        site.replies |= {"/net/bad/files/bad.csv.zip": [moved], PATH: [ok(toy_zip())]}
        assert list(survey("bad", "toy")) == ["bad"]


def test_having_no_connection_is_found_out_once_and_soon(site, monkeypatch):
    waits = []

    def vanish(address, timeout, **_):
        waits.append(timeout)
        raise TimeoutError

    monkeypatch.setattr("urllib3.util.connection.create_connection", vanish)
    missing = survey("a", "b", "c")
    assert ["No connection" in why for why in missing.values()] == [True] * 3
    assert len(waits) > 1
    assert sum(waits + site.pauses) <= 10


@pytest.mark.parametrize(
    ("net", "quoted", "stored"),
    [
        ("01-AL:0100124_Abbeville", "01-AL%3A0100124_Abbeville", "01-AL%3A0100124_Abbeville"),
        ("a%3Ab", "a%253Ab", "a%253Ab"),
        ("O'Hara & #1?", "O%27Hara%20%26%20%231%3F", "O%27Hara %26 %231%3F"),
        ('<a|"b">*', "%3Ca%7C%22b%22%3E%2A", "%3Ca%7C%22b%22%3E%2A"),
        ("Zoë (1,2)+a.b", "Zo%C3%AB%20(1,2)+a.b", "Zoë (1,2)+a.b"),
    ],
)
def test_a_network_name_is_quoted_and_stored_under_a_legal_name(site, monkeypatch, net, quoted, stored):
    site.replies[f"/net/toy/files/{quoted}.csv.zip"] = [ok(toy_zip())]
    assert fixmax.load(f"ns:toy/{net}").n == 2
    assert cached_files() == [f"{stored}.csv.zip"]
    monkeypatch.setenv("FIXMAX_OFFLINE", "1")
    assert fixmax.load(f"ns:toy/{net}").n == 2


def test_a_name_that_grows_too_long_when_escaped_is_cached(site):
    site.replies[f"/net/toy/files/{'%3A' * 100}.csv.zip"] = [ok(toy_zip())]
    assert [fixmax.load(f"ns:toy/{':' * 100}").n for _ in range(2)] == [2, 2]
    assert len(site.asked) == 1


@pytest.mark.parametrize(("windows", "stored"), [(True, "%61ux.csv.zip"), (False, "aux.csv.zip")])
def test_a_device_name_is_escaped_only_where_it_could_never_be_stored(site, monkeypatch, windows, stored):
    monkeypatch.setattr(netzschleuder, "_WINDOWS", windows)
    site.replies["/net/toy/files/aux.csv.zip"] = [ok(toy_zip())]
    fixmax.load("ns:toy/aux")
    assert cached_files() == [stored]


@pytest.mark.parametrize("file", ["a:b", "a%3Ab"])
def test_a_mirror_folder_may_use_the_raw_or_the_escaped_name(tmp_path, monkeypatch, file):
    (tmp_path / "net/toy/files").mkdir(parents=True)
    (tmp_path / f"net/toy/files/{file}.csv.zip").write_bytes(toy_zip())
    monkeypatch.setenv("FIXMAX_NETZSCHLEUDER", str(tmp_path))
    assert fixmax.load("ns:toy/a:b").n == 2


def test_a_refused_connection_leaves_the_bundled_networks(site, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("FIXMAX_NETZSCHLEUDER", f"http://127.0.0.1:{closed.getsockname()[1]}")
        missing = catalogue.find_missing(catalogue.resolve(["twitter", "elegans", "wiki"]).values())
    assert list(missing) == ["twitter", "wiki"]
    assert "No connection" in missing["wiki"]


@pytest.mark.parametrize(
    "spec", ["ns:", "ns:../toy", "ns:toy/../x", "ns:a/b/c", "ns:toy/..", r"ns:toy/a\..\..\x", "ns:C:/x", "ns:toy/a\0"]
)
def test_a_name_cannot_leave_the_cache(site, spec):
    with pytest.raises(fixmax.InputError, match="not a Netzschleuder name"):
        fixmax.load(spec)
    assert not site.asked


@pytest.mark.parametrize("name", ["my mirror", "Zoë", "100%20"])
def test_a_mirror_folder_as_a_path_and_as_a_url(tmp_path, monkeypatch, name):
    folder = tmp_path / name
    (folder / PATH[1:]).parent.mkdir(parents=True)
    (folder / PATH[1:]).write_bytes(toy_zip())
    for place in str(folder), folder.as_uri(), folder.as_uri().replace("//", "//localhost", 1):
        monkeypatch.setenv("FIXMAX_NETZSCHLEUDER", place)
        assert fixmax.load("ns:toy").n == 2


def test_a_download_is_used_though_the_cache_cannot_be_written(site, tmp_path, monkeypatch, caplog):
    (tmp_path / "file").touch()
    monkeypatch.setenv("FIXMAX_CACHE", str(tmp_path / "file"))
    site.replies[PATH] = [ok(toy_zip())]
    assert fixmax.load("ns:toy").n == 2
    assert "the download is not kept" in caplog.text


@pytest.mark.parametrize("kept_bytes", [0, 40])
def test_a_cached_file_that_was_cut_short_is_fetched_again(site, kept_bytes):
    site.replies[PATH] = [ok(toy_zip())]
    cached = netzschleuder.Client().fetch(netzschleuder.Entry("toy"))
    cached.write_bytes(cached.read_bytes()[:kept_bytes])
    assert [fixmax.load("ns:toy").n for _ in range(2)] == [2, 2]
    assert site.asked.count(PATH) == 2
