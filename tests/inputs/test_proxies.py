"""Certificates and proxies, against TLS servers and a proxy on the loopback address."""

import ctypes
import datetime
import os
import ssl
import sys
import traceback
from contextlib import ExitStack

import pytest
import services
import trustme
import urllib3
from every_command import ugsolar

from ugsolar_gis.errors import UgsolarError
from ugsolar_gis.inputs.downloads.download import Request, fetch_json

# Wine accepts any chain that lacks its root, and cannot take the roots of a bundle.
UNDER_WINE = bool(os.environ.get("UGSOLAR_UNDER_WINE"))
AUTHORITY = trustme.CA()
CERTIFICATE = AUTHORITY.issue_cert("localhost")
LOGIN = "clerk:s3cret/@"
LOGIN_IN_URL = "clerk:s3cret%2F%40"

both_schemes = pytest.mark.parametrize("certificate", [None, CERTIFICATE], ids=["http", "https"])


@pytest.fixture
def start(monkeypatch, tmp_path):
    """Start the services, and a proxy before them if one is described. Nothing is trusted yet."""
    AUTHORITY.cert_pem.write_to_path(tmp_path / "authority.pem")
    for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):
        monkeypatch.delenv(name, raising=False)
    with ExitStack() as stack:

        def start(certificate=CERTIFICATE, proxy=None):
            cache = tmp_path / "cache"
            server = stack.enter_context(
                services.serving(monkeypatch, cache, certificate=certificate)
            )
            if proxy is not None:
                server.proxy = stack.enter_context(services.proxying(monkeypatch, server, **proxy))
            return server

        yield start


@pytest.fixture
def trusted(start, monkeypatch, tmp_path):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / "authority.pem"))


def sent_with_root(authority):
    certificate = authority.issue_cert("localhost")
    key, own = certificate.private_key_pem.bytes(), certificate.cert_chain_pems[0].bytes()
    return trustme.LeafCert(key, own, [authority.cert_pem.bytes()])


def download(server):
    return fetch_json(Request(f"{server.url}/download/Uganda"), check=len, refresh=True)


def failure(server):
    """The message, which never blames the connection; nor does its traceback show a password."""
    with pytest.raises(UgsolarError) as caught:
        download(server)
    assert "s3cret" not in "".join(traceback.format_exception(caught.value))
    assert "internet" not in str(caught.value)
    return str(caught.value)


ROUTES = pytest.mark.parametrize(
    "proxy", [None, {}, {"certificate": CERTIFICATE}], ids=["direct", "proxy", "tls-proxy"]
)


@ROUTES
@pytest.mark.parametrize("with_root", [True] if UNDER_WINE else [True, False])
def test_an_unknown_certificate_is_named_and_not_tried_again(start, proxy, with_root):
    server = start(sent_with_root(AUTHORITY) if with_root else CERTIFICATE, proxy)
    said = failure(server)
    assert "does not trust the certificate" in said and "REQUESTS_CA_BUNDLE" in said
    assert not server.waits and not server.seen


@pytest.mark.skipif(UNDER_WINE, reason="Wine cannot take the roots of a bundle")
@ROUTES
def test_a_bundle_of_the_users_own_is_trusted(start, trusted, proxy):
    server = start(proxy=proxy)
    assert download(server)
    assert proxy is None or server.proxy.seen == ["CONNECT"]


@pytest.mark.skipif(
    sys.platform in ("win32", "darwin"),
    reason="only OpenSSL's store can be replaced for one process, leaving the machine's alone",
)
@ROUTES
def test_the_systems_store_is_trusted_and_ssl_is_left_alone(start, monkeypatch, tmp_path, proxy):
    monkeypatch.setenv("SSL_CERT_FILE", str(tmp_path / "authority.pem"))
    assert download(start(proxy=proxy))
    assert ssl.SSLContext.__module__ == urllib3.util.ssl_.SSLContext.__module__ == "ssl"


@pytest.mark.skipif(
    not UNDER_WINE,
    reason="adds to the store of Windows, so only under Wine",
)
@pytest.mark.parametrize("proxy", [None, {}], ids=["direct", "proxy"])
def test_an_authority_in_the_store_of_windows_is_trusted(start, proxy, tmp_path):
    def fetch():  # in a new process, as the store is read once in each
        return ugsolar("fetch", "roads", "--district", "Kampala", folder=tmp_path)

    ministry = trustme.CA()
    start(sent_with_root(ministry), proxy)
    assert b"does not trust the certificate" in fetch().stderr
    encoded = ssl.PEM_cert_to_DER_cert(ministry.cert_pem.bytes().decode())
    add_to_store = ctypes.windll.crypt32.CertAddEncodedCertificateToSystemStoreW
    assert add_to_store("ROOT", encoded, len(encoded))
    assert fetch().returncode == 0


@pytest.mark.parametrize(
    "certificate",
    [
        AUTHORITY.issue_cert("other.invalid"),
        AUTHORITY.issue_cert("localhost", not_after=datetime.datetime(2020, 1, 1)),
    ],
    ids=["another host's", "expired"],
)
def test_a_bad_certificate_of_a_trusted_authority_is_refused(start, trusted, certificate):
    server = start(certificate)
    assert "does not trust the certificate" in failure(server) and not server.seen


@pytest.mark.parametrize("name", ["absent.pem", "binary.cer"])
def test_a_bundle_that_cannot_be_read_is_named(start, monkeypatch, tmp_path, name):
    (tmp_path / "binary.cer").write_bytes(b"\x30\x82")
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(tmp_path / name))
    server = start()
    assert f"{name} cannot be read" in failure(server) and not server.waits


@both_schemes
@pytest.mark.parametrize("login", [None, "clerk:s3cret-but-wrong"])
def test_a_proxy_that_wants_a_password_is_named(start, trusted, certificate, login):
    server = start(certificate, {"login": LOGIN})
    server.proxy.use(login)
    said = failure(server)
    assert "HTTP 407" in said and "HTTPS_PROXY" in said
    assert server.proxy.seen == ["CONNECT" if certificate else "GET"]
    server.proxy.use(LOGIN_IN_URL)
    assert download(server)


@both_schemes
@pytest.mark.parametrize("password", ["s3cret/x", "s3cret#x", "s3cret[x", "s3cretŋ"])
def test_a_password_that_spoils_the_address_is_not_shown(start, trusted, certificate, password):
    server = start(certificate, {"login": LOGIN})
    server.proxy.use(f"clerk:{password}")
    assert "proxy" in failure(server) and not server.waits


@pytest.mark.parametrize(
    ("status", "attempts", "words"), [(403, 1, "does not allow"), (502, 4, "could not reach it")]
)
def test_a_proxy_that_gives_no_tunnel_is_named(start, trusted, status, attempts, words):
    server = start(proxy={})
    server.proxy.refusal = status
    assert words in failure(server) and len(server.proxy.seen) == attempts


def test_a_proxy_that_is_down_is_named(start, monkeypatch):
    monkeypatch.setattr(Request, "attempts", 1)  # Windows takes 2 s to refuse a connection
    server = start(None)
    with services.proxying(monkeypatch, server) as proxy:
        proxy.use(LOGIN_IN_URL)
    assert "the connection to the proxy failed" in failure(server)


def test_rasters_and_overpass_take_the_same_way(start, trusted, cli):
    """GDAL, which has its own certificates and proxy settings, opens no connection."""
    server = start(proxy={"login": LOGIN})
    server.proxy.use(LOGIN_IN_URL)
    for what in ("atlas", "dem", "roads"):
        cli("fetch", what, "--district", "Kampala")
    assert len(server.proxy.seen) == len(server.seen)


@pytest.mark.parametrize("login", ["clerk:s3cret@127.0.0.1#1", "MEMD\\clerk:s3cret"])
def test_a_login_that_would_be_read_as_the_host_is_refused_before_any_request(start, login):
    server = start(None, {"login": LOGIN})
    server.proxy.use(login)
    assert "%5C %23" in failure(server) and not server.waits and not server.proxy.seen
