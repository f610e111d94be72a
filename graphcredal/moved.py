"""The modules that earlier releases had elsewhere. Their pickles name them."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

_MOVED = {
    "batch": "api.batch",
    "compare": "api.compare",
    "detect": "api.detect",
    "difference": "api.difference",
    "hierarchy": "api.hierarchy",
    "selection": "api.selection",
    "splitting": "editing.splitting",
    "timeline": "api.tracking",
    "clustering": "methods.medoids",
    "clustering.ecm": "api.matrices",
    "clustering.ecmdd": "api.matrices",
    "clustering.fcmdd": "api.matrices",
    "clustering.mecm": "api.matrices",
    "support.table": "tables.table",
    "inputs": "graph.sparse_graph",
    "inputs.graphs": "graph.sparse_graph",
    "inputs.matrices": "tables.matrices",
    "analysis.merging": "editing.merging",
    "api.combine": "editing.combining",
    "api.softening": "editing.softening",
    "api.splitting": "editing.splitting",
}

_HOMES = {f"graphcredal.{old}": f"graphcredal.{new}" for old, new in _MOVED.items()}


class _OldNames:
    """Answers the import of an old name with the module of today."""

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader) if name in _HOMES else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        # An old package brings its modules, which Python would else look for in the new one.
        for old, new in _HOMES.items():
            if f"{old}.".startswith(f"{module.__name__}."):
                sys.modules[old] = import_module(new)


sys.meta_path.append(_OldNames())
