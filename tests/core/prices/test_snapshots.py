"""The pinned snapshots, fetched from a server on this machine. The real addresses are not tried."""

import hashlib
import shutil
import socket
import ssl
import subprocess
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pandas as pd
import pytest

from lppls_core import atomic
from lppls_core.prices import downloads, snapshots
from lppls_core.prices.downloads import NoNetwork, PricesUnavailable
from lppls_core.prices.files import read_closes
from lppls_core.prices.snapshots import load_pinned

ROOT = Path(__file__).parents[3]
SHARED = ROOT.parent / "shared"
PINS = dict(snapshots.SNAPSHOTS)
INVENTED = b"date,close\n2020-01-13,5.5\n2020-01-14,6.5\n2020-01-15,6.25\n"


class Handler(BaseHTTPRequestHandler):
    """Sends each of the server's ``faults`` in turn, and then its ``body``."""

    def do_GET(self):
        server = self.server
        server.asked.append(self.path)
        whole = (200, server.body, len(server.body))
        status, body, length = server.faults.pop(0) if server.faults else whole
        self.send_response(status)
        if status == 302:
            self.send_header("Location", server.elsewhere)
        if body.startswith(b"<html"):
            self.send_header("Content-Type", "text/html; charset=utf-8")
        if length is not None:
            self.send_header("Content-Length", str(length))
        self.end_headers()
        self.wfile.write(body)

    def do_CONNECT(self):
        """As a proxy, it wants a password."""
        self.send_error(407)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    """A mirror whose ssec.csv is invented and pinned, with Yahoo out of reach."""

    def no_yahoo(ticker):
        raise PricesUnavailable("Yahoo is down.")

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.body, server.faults, server.asked = INVENTED, [], []
        server.url, server.cache = f"http://127.0.0.1:{server.server_port}", tmp_path / "cache"
        checksum = hashlib.sha256(INVENTED).hexdigest()
        monkeypatch.setitem(snapshots.SNAPSHOTS, "ssec", (PINS["ssec"][0], checksum))
        monkeypatch.setattr(snapshots, "GITHUB", server.url)
        monkeypatch.setattr(snapshots, "from_yahoo", no_yahoo)
        monkeypatch.setattr(time, "sleep", lambda seconds: None)
        monkeypatch.setenv("LPPLS_MIRROR", f"{server.url}/files/")
        monkeypatch.setenv("LPPLS_CACHE", str(server.cache))
        monkeypatch.setenv("no_proxy", "127.0.0.1,localhost")
        for name in ("LPPLS_OFFLINE", "LPPLS_DATA", "LPPLS_PRICES"):
            monkeypatch.delenv(name, raising=False)
        threading.Thread(target=server.serve_forever, args=[0.005]).start()
        yield server
        server.shutdown()


@pytest.fixture
def yahoo_s_ssec(server, monkeypatch):
    prices = pd.Series([7.5], pd.to_datetime(["2020-01-13"]))
    prices.attrs["source"] = "Yahoo"
    monkeypatch.setattr(snapshots, "from_yahoo", {"000001.SS": prices}.get)


@pytest.mark.parametrize("name", PINS)
def test_the_real_snapshots_give_the_prices_behind_the_results(server, monkeypatch, name):
    if not (SHARED / "snapshots").is_dir():
        pytest.skip("../shared/snapshots is absent: those prices cannot be redistributed")
    monkeypatch.setitem(snapshots.SNAPSHOTS, name, PINS[name])
    server.body = (SHARED / "snapshots" / f"{name}.csv").read_bytes()
    expected = read_closes(SHARED / "prices" / f"{name}.csv").rename(name)
    pd.testing.assert_series_equal(load_pinned(name)[:"2017-12-31"], expected, check_exact=True)


def test_the_pins_are_the_documented_ones():
    page = (ROOT / "docs" / "data.md").read_text(encoding="utf-8")
    for origin, checksum in PINS.values():
        assert all(part in page for part in [*origin.split("/"), checksum])


def test_a_snapshot_is_fetched_once_and_then_serves_offline(server, monkeypatch):
    for offline in "001":
        monkeypatch.setenv("LPPLS_OFFLINE", offline)
        prices = load_pinned("ssec")
        assert (prices.name, list(prices)) == ("ssec", [5.5, 6.5, 6.25])
        assert prices.attrs == {"source": "the pinned snapshot"}
    assert server.asked == ["/files/ssec.csv"]


def test_without_a_mirror_the_file_is_asked_for_by_its_commit(server, monkeypatch):
    monkeypatch.delenv("LPPLS_MIRROR")
    load_pinned("ssec")
    assert server.asked == [
        "/Haoxiaoling/MachineLearningProject/8714130fd1f093937344c1eec5687e666b86a85c"
        "/%E4%B8%8A%E8%AF%81%E6%8C%87%E6%95%B0.csv"
    ]


FAULTS = {
    "another file": (
        (200, INVENTED.replace(b"5.5", b"5.6"), len(INVENTED)),
        "a file with the wrong SHA",
    ),
    "cut transfer": ((200, INVENTED[:30], len(INVENTED)), "was cut short"),
    "cut transfer of no stated length": ((200, INVENTED[:30], None), "wrong SHA-256"),
    "login page": ((200, b"<html>Sign in", 13), "a web page, perhaps for logging in"),
    "rate limit": ((429, b"", 0), "429 .*Too Many Requests"),
    "not found": ((404, b"", 0), "404 .*Not Found"),
    "server fault": ((503, b"", 0), "503 .*Unavailable"),
}


@pytest.mark.parametrize(("fault", "message"), FAULTS.values(), ids=FAULTS)
def test_a_failure_names_its_cause_and_leaves_no_file(server, fault, message):
    server.faults = [fault] * 5
    with pytest.raises(PricesUnavailable, match=f"{message}.*make data.*LPPLS_DATA"):
        load_pinned("ssec")
    assert list(server.cache.iterdir()) == []
    assert len(load_pinned("ssec")) == 3  # the two faults that are left are outlasted


def test_no_network_is_named(server, monkeypatch):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setenv("LPPLS_MIRROR", f"http://127.0.0.1:{closed.getsockname()[1]}")
        with pytest.raises(PricesUnavailable, match="no network"):
            load_pinned("ssec")
    assert list(server.cache.iterdir()) == []


@pytest.mark.parametrize(
    ("variable", "value", "message"),
    [
        ("LPPLS_OFFLINE", "1", "LPPLS_OFFLINE forbids"),
        ("LPPLS_MIRROR", "my-folder", "my-folder/ssec.csv could not be fetched"),
        ("LPPLS_CACHE", __file__, "LPPLS_CACHE can move"),
        ("LPPLS_PRICES", "yahooo", "pinned, yahoo"),
    ],
    ids=["offline", "mirror", "cache", "prices"],
)
def test_a_setting_that_is_in_the_way_is_named(server, monkeypatch, variable, value, message):
    monkeypatch.setenv(variable, value)
    with pytest.raises(ValueError, match=message):
        load_pinned("ssec")
    assert server.asked == []


def test_a_damaged_cache_is_never_read(server, monkeypatch):
    cached = server.cache / "snapshot-ssec.csv"
    atomic.write_text(cached, INVENTED[:-3].decode())
    with pytest.warns(UserWarning, match="damaged"):
        assert load_pinned("ssec").iloc[-1] == 6.25
    atomic.write_text(cached, INVENTED[:-3].decode())
    monkeypatch.setenv("LPPLS_OFFLINE", "1")
    with pytest.warns(UserWarning, match="damaged"), pytest.raises(PricesUnavailable):
        load_pinned("ssec")
    assert not cached.exists()


def test_yahoo_is_the_fallback_unless_forbidden(server, yahoo_s_ssec, monkeypatch):
    monkeypatch.delenv("LPPLS_MIRROR")
    server.faults = [(404, b"", 0)] * 6
    with pytest.warns(UserWarning, match=r"404 .*Not Found.*Using Yahoo"):
        prices = load_pinned("ssec")
    assert (prices.name, list(prices), "Yahoo" in prices.attrs["source"]) == ("ssec", [7.5], True)
    monkeypatch.setenv("LPPLS_PRICES", "pinned")
    with pytest.raises(PricesUnavailable, match=r"404 .*Not Found"):
        load_pinned("ssec")


def test_a_mirror_s_failure_leads_to_no_other_host(server, yahoo_s_ssec):
    server.faults = [(404, b"", 0)] * 3
    with pytest.raises(PricesUnavailable, match="404"):
        load_pinned("ssec")
    server.faults = [(302, b"", 0)] * 3
    server.elsewhere = f"http://localhost:{server.server_port}/other.csv"
    with pytest.raises(PricesUnavailable, match="redirects to another host"):
        load_pinned("ssec")
    assert server.asked == ["/files/ssec.csv"] * 6
    server.faults, server.elsewhere = [(302, b"", 0)], "/moved.csv"
    assert len(load_pinned("ssec")) == 3


def test_the_origin_may_redirect_to_another_host_but_not_for_ever(server, monkeypatch):
    monkeypatch.delenv("LPPLS_MIRROR")
    server.elsewhere = f"http://localhost:{server.server_port}/other.csv"
    server.faults = [(302, b"", 0)] * 200
    with pytest.raises(PricesUnavailable, match="redirects"):
        load_pinned("ssec")
    server.faults = [(302, b"", 0)]
    assert len(load_pinned("ssec")) == 3
    assert server.asked[-1] == "/other.csv"


def test_a_bad_certificate_is_named_and_the_remedy_works(server, monkeypatch, tmp_path):
    if not shutil.which("openssl"):
        pytest.skip("openssl is needed to make a certificate")
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    command = ["openssl", *request.split(), "-keyout", key, "-out", certificate]
    subprocess.run(command, check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    server.socket = context.wrap_socket(server.socket, server_side=True)
    monkeypatch.setenv("LPPLS_MIRROR", f"https://127.0.0.1:{server.server_port}")
    with pytest.raises(PricesUnavailable, match=r"certificate .*REQUESTS_CA_BUNDLE") as caught:
        load_pinned("ssec")
    assert not isinstance(caught.value, NoNetwork)
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "typo.pem"))
    with pytest.raises(PricesUnavailable, match=r"could not be fetched .*typo.pem"):
        load_pinned("ssec")
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
    assert len(load_pinned("ssec")) == 3


def test_a_proxy_that_refuses_is_named(server, monkeypatch):
    monkeypatch.setenv("LPPLS_MIRROR", f"https://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("https_proxy", server.url)
    for name in ("no_proxy", "NO_PROXY"):
        monkeypatch.setenv(name, "")
    with pytest.raises(PricesUnavailable, match=r"proxy .*HTTPS_PROXY") as caught:
        load_pinned("ssec")
    assert not isinstance(caught.value, NoNetwork)


def test_a_server_that_never_answers_is_given_up(server, monkeypatch):
    monkeypatch.setattr(snapshots, "TIMEOUT", 0.05)
    with socket.create_server(("127.0.0.1", 0)) as mute:
        monkeypatch.setenv("LPPLS_MIRROR", f"http://127.0.0.1:{mute.getsockname()[1]}")
        with pytest.raises(NoNetwork, match="no answer"):
            load_pinned("ssec")


def test_lppls_data_comes_first_unless_yahoo_is_asked_for(
    server, yahoo_s_ssec, monkeypatch, tmp_path
):
    (tmp_path / "ssec.csv").write_text("date,close\n2020-01-13,1.5\n2020-01-14,2.5\n")
    monkeypatch.setenv("LPPLS_DATA", str(tmp_path))
    assert list(load_pinned("ssec")) == [1.5, 2.5]
    monkeypatch.setenv("LPPLS_PRICES", "yahoo")
    assert list(load_pinned("ssec")) == [7.5]
    assert load_pinned("sp500").attrs["source"] == "the bundled file"
    assert server.asked == []


def test_the_runner_says_once_that_there_is_no_network(server, monkeypatch, capsys, caplog):
    import pooch
    from runner import prices

    asked = []

    def no_yahoo(ticker):
        if not downloads.is_offline():
            asked.append(ticker)
        raise NoNetwork("There is no network.")

    monkeypatch.delenv("LPPLS_MIRROR")
    monkeypatch.setenv("LPPLS_OFFLINE", "0")
    monkeypatch.setattr(snapshots, "from_yahoo", no_yahoo)
    monkeypatch.setattr(pooch.get_logger(), "handlers", [caplog.handler])
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        monkeypatch.setattr(snapshots, "GITHUB", f"http://127.0.0.1:{closed.getsockname()[1]}")
        assert list(prices.find({"sp500", "ibovespa", "ssec"})) == ["sp500"]
    assert capsys.readouterr().out.count("no network") == len(asked) == 1
    assert [record.message for record in caplog.records if record.name == "pooch"] == []
