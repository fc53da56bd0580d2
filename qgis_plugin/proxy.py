"""QGIS's proxy, as the environment variables that pip and the toolkit read."""

from __future__ import annotations

from urllib.parse import quote, urlsplit

from qgis.core import QgsNetworkAccessManager
from qgis.PyQt.QtNetwork import QNetworkProxy

_managers: list[QgsNetworkAccessManager] = []


def watch() -> None:
    """Call it on the main thread: each has a manager, and only that one follows the options."""
    _managers[:] = [QgsNetworkAccessManager.instance()]


def variables() -> dict[str, str]:
    """None if QGIS has no proxy or uses the system's, which Python finds by itself."""
    manager = _managers[0] if _managers else QgsNetworkAccessManager.instance()
    proxy, kinds = manager.fallbackProxy(), QNetworkProxy.ProxyType
    if proxy.type() in (kinds.NoProxy, kinds.DefaultProxy) or not proxy.hostName():
        return {}
    scheme = "socks5h" if proxy.type() == kinds.Socks5Proxy else "http"
    login = f"{quote(proxy.user(), '')}:{quote(proxy.password(), '')}@" if proxy.user() else ""
    host = proxy.hostName().rpartition("://")[2].strip("/ ")
    address = f"{scheme}://{login}{host}" + f":{proxy.port()}" * bool(proxy.port())
    skipped = [
        urlsplit(url if "://" in url else f"//{url}").hostname for url in manager.noProxyList()
    ]
    found = {"http_proxy": address, "https_proxy": address}
    found["no_proxy"] = ",".join(host for host in skipped if host)
    return {**found, **{name.upper(): value for name, value in found.items()}}
