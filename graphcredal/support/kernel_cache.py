"""A kernel's compiled code on disk. Numba would load damaged code and crash, so it is sealed."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any
from zlib import crc32


class KernelCache:
    """Numba's files for one function, and their *seal*: a file with their checksum."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function, self._source = function, Path(function.__code__.co_filename)

    def is_filled(self) -> bool:
        """Tell, without loading numba, whether some process has left compiled code."""
        return any(map(os.path.exists, self._seals))

    def is_sound(self, dispatcher: Any) -> bool:
        """Tell whether the files are as they were when they were sealed."""
        found = _checksum(self._files(dispatcher)).encode()
        return any(os.path.isfile(seal) and seal.read_bytes() == found for seal in self._seals)

    def clear(self, dispatcher: Any) -> None:
        """Delete the files."""
        for path in self._files(dispatcher):
            path.unlink(missing_ok=True)

    def seal(self, dispatcher: Any) -> None:
        """Vouch for the files that numba has just written, in the first folder that allows it."""
        if not (dispatcher.stats.cache_path and dispatcher.stats.cache_misses):
            return
        for seal in self._seals:
            with suppress(OSError):
                seal.parent.mkdir(parents=True, exist_ok=True)
                seal.write_text(_checksum(self._files(dispatcher)))
                return

    def _files(self, dispatcher: Any) -> Iterator[Path]:
        version = f"{sys.version_info.major}{sys.version_info.minor}"
        pattern = f"{self._source.stem}.{self._function.__name__}-*.py{version}*.nb[ci]"
        return Path(dispatcher.stats.cache_path).glob(pattern)

    @cached_property
    def _seals(self) -> list[Path]:
        # Numba compiles again for another copy of the source, or one that was merely touched.
        stamp = crc32(f"{self._source!a} {self._source.stat().st_mtime}".encode())
        # It does not watch the helpers, which are in the same folder.
        sources = _checksum(self._source.parent.glob("*.py"))
        name = f"{self._function.__name__}_{sources}.{stamp:08x}.{sys.implementation.cache_tag}"
        if chosen := os.environ.get("NUMBA_CACHE_DIR"):
            return [Path(chosen, name)]
        personal = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
        return [self._source.parent / "__pycache__" / name, Path(personal, "graphcredal", name)]


def _checksum(paths: Iterable[Path]) -> str:
    return f"{crc32(b''.join(map(Path.read_bytes, sorted(paths)))):08x}"
