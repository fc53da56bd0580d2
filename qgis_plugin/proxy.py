"""QGIS's proxy, as the environment variables that pip and the toolkit read."""

from __future__ import annotations

from urllib.parse import quote, urlsplit

from qgis.core import QgsNetworkAccessManager
from qgis.PyQt.QtNetwork import QNetworkProxy

_main_manager: QgsNetworkAccessManager | None = None


def follow_options() -> None:
    """Keep hold of the network manager that follows QGIS's options.

    Each thread has a manager, and only the main thread's follows them, so call this there.
    """
    global _main_manager
    _main_manager = QgsNetworkAccessManager.instance()


def variables() -> dict[str, str]:
    """Return the variables that name QGIS's proxy.

    There are none if QGIS has no proxy or uses the system's, which Python finds by itself.
    """
    manager = QgsNetworkAccessManager.instance() if _main_manager is None else _main_manager
    proxy = manager.fallbackProxy()
    not_its_own = (QNetworkProxy.ProxyType.NoProxy, QNetworkProxy.ProxyType.DefaultProxy)
    if proxy.type() in not_its_own or not proxy.hostName():
        return {}
    address = _address_of(proxy)
    direct_hosts = [_host_of(url) for url in manager.noProxyList()]
    lower_case = {
        "http_proxy": address,
        "https_proxy": address,
        "no_proxy": ",".join(host for host in direct_hosts if host),
    }
    upper_case = {name.upper(): value for name, value in lower_case.items()}
    return {**lower_case, **upper_case}


def _address_of(proxy: QNetworkProxy) -> str:
    """Write a proxy as a URL, with any user name and password."""
    scheme = "socks5h" if proxy.type() == QNetworkProxy.ProxyType.Socks5Proxy else "http"
    address = proxy.hostName().split("://")[-1].strip("/ ")  # users often type a URL there
    if proxy.user():
        address = f"{quote(proxy.user(), safe='')}:{quote(proxy.password(), safe='')}@{address}"
    if proxy.port():
        address = f"{address}:{proxy.port()}"
    return f"{scheme}://{address}"


def _host_of(url: str) -> str | None:
    if "://" not in url:
        url = f"//{url}"
    return urlsplit(url).hostname
