"""Packages that load their names and their modules when those are first used."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from pkgutil import iter_modules
from typing import Any

import lazy_loader

Hooks = tuple[Callable[[str], Any], Callable[[], list[str]]]


def lazy_modules(package: str) -> Hooks:
    """Give a package the ``__getattr__`` and ``__dir__`` that make its modules attributes."""

    def load(name: str) -> Any:
        if name.startswith("_") or not name.isidentifier() or not find_spec(f"{package}.{name}"):
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return import_module(f"{package}.{name}")

    def listed() -> list[str]:
        own = sys.modules[package]
        modules = (found.name for found in iter_modules(own.__path__))
        return sorted({*vars(own), *getattr(own, "__all__", ()), *modules} - {"__main__"})

    return load, listed


def lazy_names(package: str, file: str) -> tuple[*Hooks, list[str]]:
    """Do the same for the names in the package's stub too, and give those as its ``__all__``."""
    load_name, _, names = lazy_loader.attach_stub(package, file)
    load_module, listed = lazy_modules(package)
    return lambda name: load_name(name) if name in names else load_module(name), listed, names
