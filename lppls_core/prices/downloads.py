"""What all downloads of prices share: their errors, their cache, and the switch that bars them."""

import logging
import os
import re
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import platformdirs

from ..beyond import has_tools, tools


class PricesUnavailable(ValueError):
    """The prices are not on this machine and could not be downloaded."""

    def _render_traceback_(self) -> list[str]:
        """Jupyter shows these lines in place of a traceback."""
        return textwrap.wrap(str(self), 90, break_on_hyphens=False, break_long_words=False)


class NoNetwork(PricesUnavailable):
    """No server answered, so other downloads would fail as well."""


def is_offline() -> bool:
    return os.environ.get("LPPLS_OFFLINE", "").lower() not in ("", "0", "false")


def cache_folder() -> Path:
    return Path(os.environ.get("LPPLS_CACHE") or platformdirs.user_cache_dir("lppls-core"))


def from_yahoo(ticker: str) -> pd.Series:
    """A ticker's daily closes. Yahoo's client serves current prices, so it is one of the tools."""
    if not has_tools():
        raise PricesUnavailable("Yahoo cannot be asked without the package of tools.")
    return tools("yahoo").load_history(ticker)


def connection_failure(error: Exception, host: str) -> PricesUnavailable | None:
    """Why a host could not be reached, if that is the error. requests and curl share the names."""
    kind = type(error).__name__
    if "Proxy" in kind or re.search("CONNECT tunnel|over proxy", str(error)):  # curl's words
        return PricesUnavailable(f"the proxy did not lead to {host}, so check HTTPS_PROXY")
    if "SSL" in kind or "Certificate" in kind:
        return PricesUnavailable(
            f"the certificate of {host} could not be verified, or the secure connection failed "
            "(if your network has its own certificates, name their file in REQUESTS_CA_BUNDLE)"
        )
    if re.search("Connect|DNS|Timeout", kind):
        return NoNetwork(f"no network, or no answer from {host}")
    return None


@contextmanager
def silenced(logger: logging.Logger) -> Iterator[None]:
    """Keep a library from logging each failed attempt, since our error gives the cause once."""
    was = logger.disabled
    logger.disabled = True
    try:
        yield
    finally:
        logger.disabled = was
