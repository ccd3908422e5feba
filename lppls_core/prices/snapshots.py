"""The prices behind the committed results: two public files, pinned by commit and by checksum."""

import hashlib
import os
import warnings
from pathlib import Path
from typing import Any
from urllib.parse import quote, urljoin, urlsplit

import pandas as pd

from .. import validation
from . import downloads
from .downloads import NoNetwork, PricesUnavailable, from_yahoo
from .files import read_index_file
from .indices import INDICES, local_prices, named

GITHUB = "https://raw.githubusercontent.com"
TIMEOUT = 30  # seconds of silence from a server, after which an attempt has failed
SNAPSHOTS = {  # the path of each file under GITHUB, and its SHA-256
    "ibovespa": (
        "Amorim33/lstm-book/c00f681245255e708eb1890e0266c7cf8f1026f1/^BVSP-apr-1993-mar-2024.csv",
        "f41692178bb59e7d60afda3990a584cf96cf3d41435cbabfcd433460eecabe45",
    ),
    "ssec": (
        "Haoxiaoling/MachineLearningProject/8714130fd1f093937344c1eec5687e666b86a85c/上证指数.csv",
        "95fb83e85f13d7271e382dfc9c365f8c2c209eab2a90fd745aa70e0f5d62c400",
    ),
}


def load_pinned(name: str) -> pd.Series:
    """Daily closes of an index as the notebooks use them. ``attrs["source"]`` gives their origin.

    ``LPPLS_DATA`` comes first, then the bundled S&P 500 or the pinned snapshot, and then Yahoo with
    a warning. ``LPPLS_PRICES=yahoo`` takes IBovespa and SSEC from Yahoo whatever else there is, and
    ``LPPLS_PRICES=pinned`` or a mirror in ``LPPLS_MIRROR`` forbids the fallback to Yahoo.
    """
    validation.choice("the index name", name, INDICES)
    if asked := os.environ.get("LPPLS_PRICES"):
        validation.choice("LPPLS_PRICES", asked, ("pinned", "yahoo"))
    if asked == "yahoo" and name in SNAPSHOTS:
        return named(name, from_yahoo(INDICES[name]))
    if (prices := local_prices(name)) is not None:
        return named(name, prices)
    try:
        return named(name, read_index_file(_fetch(name), "the pinned snapshot"))
    except PricesUnavailable as error:
        failure = type(error)
        why = f"The pinned snapshot of {name} is unavailable: {error}."
    way_out = (
        "Download it with a network (`make data`), set LPPLS_MIRROR to an address that serves "
        f"{name}.csv, or set LPPLS_DATA to a folder that holds it."
    )
    if asked == "pinned" or os.environ.get("LPPLS_MIRROR"):
        raise failure(f"{why} {way_out}")
    try:
        prices = from_yahoo(INDICES[name])
    except PricesUnavailable as error:
        if failure is type(error) is NoNetwork:
            raise NoNetwork(f"{why} Nor does Yahoo answer. {way_out}") from error
        raise PricesUnavailable(f"{why} {error} {way_out}") from error
    warnings.warn(f"{why} Using Yahoo's prices, so the results may differ.", stacklevel=2)
    return named(name, prices)


def _fetch(name: str) -> Path:
    """The snapshot's file in the cache, whose checksum is verified at every use."""
    import requests

    origin, checksum = SNAPSHOTS[name]
    mirror = os.environ.get("LPPLS_MIRROR")
    url = f"{mirror.rstrip('/')}/{name}.csv" if mirror else f"{GITHUB}/{quote(origin)}"
    path = downloads.cache_folder() / f"snapshot-{name}.csv"
    host = urlsplit(url).netloc
    kinds = []  # of content, in each reply

    def inspect(reply: requests.Response, **_: Any) -> None:
        kinds.append(reply.headers.get("content-type", ""))
        if mirror and urlsplit(urljoin(url, reply.headers.get("location"))).netloc != host:
            raise requests.RequestException("it redirects to another host")

    try:
        if path.exists():
            if hashlib.sha256(path.read_bytes()).hexdigest() == checksum:
                return path
            warnings.warn(f"Discarding the damaged cache file {path}.", stacklevel=3)
            path.unlink(missing_ok=True)
        if not downloads.is_offline():
            with warnings.catch_warnings(action="ignore"):  # in a notebook, it asks for widgets
                import pooch
            files = pooch.Pooch(
                path.parent, "", {path.name: checksum}, {path.name: url}, retry_if_failed=2
            )
            download = pooch.HTTPDownloader(timeout=TIMEOUT, hooks={"response": inspect})
            with downloads.silenced(pooch.get_logger()):
                return Path(files.fetch(path.name, downloader=download))
        cause = "it is not in the cache, and LPPLS_OFFLINE forbids downloading it"
    except requests.exceptions.ChunkedEncodingError:
        cause = f"the transfer from {url} was cut short"
    except OSError as error:  # those of requests are among these, and have no number
        if unreached := downloads.connection_failure(error, host):
            raise unreached from error
        cause = f"{url} could not be fetched ({error})"
        if error.errno:
            cause = f"the cache, which LPPLS_CACHE can move, is unusable ({error})"
    except ValueError:
        page = "a web page, perhaps for logging in," if "html" in "".join(kinds[-1:]) else "a file"
        cause = f"{url} sent {page} with the wrong SHA-256 checksum, which was discarded"
    raise PricesUnavailable(cause)
