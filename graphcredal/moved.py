"""The modules that earlier releases had elsewhere. Their pickles name them."""

import sys
from importlib import import_module

_MOVED = {
    "batch": "api.batch",
    "compare": "api.compare",
    "detect": "api.detect",
    "difference": "api.difference",
    "hierarchy": "api.hierarchy",
    "selection": "api.selection",
    "splitting": "api.splitting",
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
}

for _old, _new in _MOVED.items():
    sys.modules[f"graphcredal.{_old}"] = _module = import_module(f"graphcredal.{_new}")
    if "." not in _old:
        setattr(sys.modules["graphcredal"], _old, _module)
