"""HTTP sessions that trust this computer's certificates, as its browser does.

A proxy that inspects traffic signs with a certificate that is in the system's store and in no
bundle. ``ssl`` itself is left as it is, for the sake of any program that imports this package.
"""

import ssl
from pathlib import Path
from typing import Any

import requests
import truststore
from requests.adapters import HTTPAdapter

from ugsolar_gis.inputs.downloads.faults import Fault


def new_session() -> requests.Session:
    """Open a session that trusts the system's certificates, and those of one bundle besides.

    The bundle is the file that REQUESTS_CA_BUNDLE names, or else the one that comes with requests.
    """
    session = requests.Session()
    session.verify = requests.utils.DEFAULT_CA_BUNDLE_PATH
    adapter = _SystemTrustAdapter()
    session.mount("https://", adapter)
    session.mount("http://", adapter)  # whose proxy may itself have a certificate
    return session


class _SystemTrustAdapter(HTTPAdapter):
    """Gives truststore's context to direct connections and to those through a proxy."""

    def __init__(self) -> None:
        self.context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        self.has_bundle = False
        super().__init__(max_retries=0)  # ``download.send`` counts every attempt itself

    def init_poolmanager(self, *args: Any, **options: Any) -> None:
        super().init_poolmanager(*args, ssl_context=self.context, **options)

    def proxy_manager_for(self, proxy: str, **options: Any) -> Any:
        if proxy.lower().startswith("https://"):
            options["proxy_ssl_context"] = self.context
        return super().proxy_manager_for(proxy, ssl_context=self.context, **options)

    def cert_verify(self, conn: Any, url: str, verify: Any, cert: Any) -> None:
        if conn.scheme == "https" and not self.has_bundle:
            self._load_bundle(Path(verify))
        super().cert_verify(conn, url, verify, cert)

    def _load_bundle(self, bundle: Path) -> None:
        """Load it before connecting, so that a bad file is not taken for a bad connection."""
        try:
            if bundle.is_dir():
                self.context.load_verify_locations(capath=bundle)
            else:
                self.context.load_verify_locations(cafile=bundle)
        except OSError:
            raise Fault(
                f"The certificates in {bundle} cannot be read. Set REQUESTS_CA_BUNDLE to a PEM "
                "(Base-64) file that exists, or unset it and CURL_CA_BUNDLE.",
                reached_service=False,
            ) from None
        self.has_bundle = True
