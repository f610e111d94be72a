"""The data sets that are downloaded on first use, and checked against their checksums.

The loader is tested against a local server and a filled cache, and not against the public host.
"""

import hashlib
import os
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import networkx as nx
import numpy as np

from graphcredal.disk.files import writing
from graphcredal.errors import import_extra
from graphcredal.io import read_graph, read_matrix
from graphcredal.support.arrays import Floats

_HOST = "https://raw.githubusercontent.com"
_GRAPHS = "vlivashkin/community-graphs/e282fe406e8b0c7b09a1d0c59af95632b8757b31/gml_graphs"
_CORTEX = "dalab/matrix-manifolds/162bf91bff8256af826ee7d3c9a48b2a28f12ed9/data/dissimilarities"
_EVCLUST = "cran/evclust/db11b91c67df32b4d2584f9d06cc4e2c7681c5fa/data"
# Each file's folder on the host, and its SHA-256.
_FILES = {
    "dolphins.gml": (_GRAPHS, "efa96aea5b34537993c3b1ae3841e1273da4d006732b5df5ada3e06f861f4435"),
    "football.gml": (_GRAPHS, "45753bf6b86fd8ec9752fec5712cb10342ceb07070f117e49b3a6d24c5e0c37a"),
    "polbooks.gml": (_GRAPHS, "62c2fb36e6cf609e41981bd992f17e3dfb9a6d0522babcc85488ad9539356191"),
    "catcortex.npy": (_CORTEX, "66cd09132b6f4c3c0c5d6d0f4aa0beddc7f8a5ccda804924a795fc639bd4d24f"),
    "catcortex-labels.npy": (
        _CORTEX,
        "e3bf98d975e22b5f2ad76944dbf79a7a2acd38517fe07ff5bbd2708b2bb87705",
    ),
    "protein.RData": (_EVCLUST, "009f95edcba72e67f3db269dac30e84c62b88f5e152b7bdce1064680bf77f16c"),
}
_TIMEOUT_SECONDS = 10


class DownloadError(OSError):
    """A data set is not in the cache and could not be fetched; the message says what to do."""


def dolphins() -> tuple[nx.Graph, dict[str, Any]]:
    """Load 62 dolphins and their two groups (Lusseau et al., 2003).

    Examples
    --------
    >>> len(dolphins()[0])
    62
    """
    return _labelled_graph("dolphins.gml")


def football() -> tuple[nx.Graph, dict[str, Any]]:
    """Load 115 college football teams and their 12 conferences (Girvan and Newman, 2002).

    Examples
    --------
    >>> len(football()[0])
    115
    """
    return _labelled_graph("football.gml")


def polbooks() -> tuple[nx.Graph, dict[str, Any]]:
    """Load 105 books on US politics and their three leanings (Krebs; Newman, 2006).

    Examples
    --------
    >>> len(polbooks()[0])
    105
    """
    return _labelled_graph("polbooks.gml")


def cat_cortex() -> tuple[Floats, dict[int, int]]:
    """Load 65 cortical areas in four regions (Scannell, Blakemore and Young, 1995).

    Examples
    --------
    >>> cat_cortex()[0].shape
    (65, 65)
    """
    matrix = np.asarray(read_matrix(_fetch("catcortex.npy")))
    return matrix, dict(enumerate(np.load(_fetch("catcortex-labels.npy")).tolist()))


def protein() -> tuple[Floats, dict[int, int]]:
    """Load 213 proteins in four families (Hofmann and Buhmann, 1997). Needs the ``rdata`` extra.

    Examples
    --------
    >>> protein()[0].shape
    (213, 213)
    """
    rdata = import_extra("rdata", "rdata")
    content = rdata.read_rda(_fetch("protein.RData"), default_encoding="ascii")["protein"]
    return np.array(content["D"], float), dict(enumerate(map(int, content["y"])))


def _labelled_graph(name: str) -> tuple[nx.Graph, dict[str, Any]]:
    G = read_graph(_fetch(name), weight=None)
    return G, dict(G.nodes(data="gt"))


def _fetch(name: str) -> Path:
    import pooch

    folder, checksum = _FILES[name]
    url = f"{_HOST}/{folder}/{name}"
    cache = os.environ.get("GRAPHCREDAL_DATA") or pooch.os_cache("graphcredal")
    path = Path(cache).expanduser() / name
    with suppress(OSError):
        if hashlib.sha256(path.read_bytes()).hexdigest() == checksum:
            return path
    try:
        with TemporaryDirectory() as scratch:
            downloader = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS)
            fetched = Path(pooch.retrieve(url, checksum, name, scratch, downloader=downloader))
            # Pooch's file is private to its owner; a new one follows the umask.
            path.parent.mkdir(parents=True, exist_ok=True)
            path.unlink(missing_ok=True)
            with writing(path) as stream:
                stream.write(fetched.read_bytes())
        return path
    except (OSError, ValueError) as error:
        cause = "its checksum is wrong" if type(error) is ValueError else type(error).__name__
        stale = " The copy that is there has the wrong checksum." if path.exists() else ""
        raise DownloadError(
            f"Could not download {name} ({cause}). Get it from {url} and save it as {path}, "
            f"or set GRAPHCREDAL_DATA to a folder that has it.{stale}"
        ) from error
