"""What whoever started the studio asked for, and who can reach it."""

import ipaddress
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from urllib.parse import urlsplit

from netwright.model.project import Project

_PROXY_HEADERS = ("forwarded", "x-forwarded-for", "x-forwarded-host", "x-forwarded-proto", "x-real-ip", "via")


@dataclass
class Options:
    first_project: Project | None = None
    scheduler: str | None = None
    shared: bool = field(default_factory=lambda: os.environ.get("NETWRIGHT_SHARED", "0") not in ("", "0"))
    max_seconds: float | None = None
    max_megabytes: float | None = None


options = Options()


def _is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def is_private(listening_on: str | None, headers: Mapping[str, str]) -> bool:
    """Whether this request can only be from the machine's one user. Any sign of a proxy says no."""
    said = {name.lower(): value for name, value in headers.items()}
    if options.shared or not _is_loopback(listening_on) or any(name in said for name in _PROXY_HEADERS):
        return False
    try:
        host = said.get("host", "")
        return all(
            _is_loopback(urlsplit(url).hostname) for url in (f"//{host}", said.get("origin", f"//{host}"))
        )
    except ValueError:
        return False


def capped(seconds: float) -> float:
    return min(seconds, options.max_seconds or seconds)
