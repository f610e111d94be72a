import ast
import configparser
from pathlib import Path

import networkx as nx

ROOT = Path(__file__).parents[2]
# A part may import from its own line's left, or from a line above.
LAYERS = """
lazy errors support disk tables belief graph
similarity shares search methods
analysis io given metrics plot datasets api editing interop
moved __init__ paper cli __main__
""".split()  # noqa: SIM905


def imports(path):
    """Yield what a module imports, at once or through its stub."""
    files = filter(Path.exists, (path, path.with_suffix(".pyi")))
    for node in ast.walk(ast.parse("".join(file.read_text("utf-8") for file in files))):
        if isinstance(node, ast.ImportFrom):
            package = path.parent.relative_to(ROOT).parts if node.level else ()
            module = ".".join(filter(None, (*package, node.module)))
            yield from (f"{module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "graphcredal").rglob("*.py")
}


def modules_used_by(path):
    names = (name if name in SOURCES else name.rpartition(".")[0] for name in imports(path))
    return {name for name in names if name in SOURCES}


def layer(module):
    return LAYERS.index([*module.split("."), "__init__"][1])


def test_imports_point_one_way():
    for module, path in SOURCES.items():
        assert all(layer(used) <= layer(module) for used in modules_used_by(path)), module
        if module.startswith(("graphcredal.belief", "graphcredal.methods", "graphcredal.search")):
            assert "networkx" not in {name.partition(".")[0] for name in imports(path)}, module


def test_no_modules_import_each_other():
    uses = nx.DiGraph({module: modules_used_by(path) for module, path in SOURCES.items()})
    assert list(nx.simple_cycles(uses)) == []


def test_no_engine_warns():
    engines = tuple(f"graphcredal.{part}" for part in ("methods", "search", "shares", "belief"))
    for module, path in SOURCES.items():
        if module.startswith(engines):
            names = {name.rpartition(".")[2] for name in imports(path)}
            assert not names & {"warn", "warn_of", "warnings", "holding_warnings", "as_graph"}, (
                module
            )


def test_tests_mirror_the_package():
    assert not list((ROOT / "tests").glob("test_*.py"))
    for path in (ROOT / "tests").rglob("test_*.py"):
        folder = path.parent.relative_to(ROOT / "tests")
        assert folder.name == "project" or (ROOT / "graphcredal" / folder).is_dir(), path


def test_every_package_ships():
    config = configparser.ConfigParser()
    config.read(ROOT / "setup.cfg")
    packages = {
        ".".join(path.parent.relative_to(ROOT).parts)
        for path in (ROOT / "graphcredal").rglob("__init__.py")
    }
    assert packages <= set(config["options"]["packages"].split())
