import ast
import configparser
from pathlib import Path

ROOT = Path(__file__).parents[2]
# A part may import from its own line's left, or from a line above.
LAYERS = """
errors support disk tables belief graph
similarity shares search metrics methods
analysis io plot datasets api interop
moved __init__ paper cli __main__
""".split()  # noqa: SIM905


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)


def test_imports_point_one_way():
    for path in (ROOT / "graphcredal").rglob("*.py"):
        part = path.relative_to(ROOT).parts[1].removesuffix(".py")
        for name in imports(path):
            package, used, *_ = [*name.split("."), ""]
            if package == "graphcredal":
                assert LAYERS.index(used if used in LAYERS else "__init__") <= LAYERS.index(part), (
                    path,
                    name,
                )
            if part in ("belief", "clustering"):
                assert package != "networkx", path
                assert used != "similarity", path


def test_every_package_ships():
    config = configparser.ConfigParser()
    config.read(ROOT / "setup.cfg")
    packages = {
        ".".join(path.parent.relative_to(ROOT).parts)
        for path in (ROOT / "graphcredal").rglob("__init__.py")
    }
    assert packages <= set(config["options"]["packages"].split())
