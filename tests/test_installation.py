"""Compiled code runs whatever the state of its cache."""

import os
import subprocess
import sys
from pathlib import Path

PROGRAM = """
from graphcredal.support.compiled import kernel

@kernel
def double(x):
    return 2 * x

print(double.compiled(21), sum(double.compiled.stats.cache_hits.values()))
"""


def run(**environment):
    done = subprocess.run(
        [sys.executable, "program.py"], env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.split()


def test_no_folder_can_be_written():
    Path("program.py").write_text(PROGRAM)
    # A file where a folder is expected stops even the superuser.
    Path("__pycache__").touch()
    blocked = str(Path("__pycache__/home").absolute())
    assert run(HOME=blocked, XDG_CACHE_HOME=blocked, NUMBA_CACHE_DIR="") == ["42", "0"]


def test_a_cache_file_that_is_cut_short_is_replaced():
    Path("program.py").write_text(PROGRAM)
    assert run(NUMBA_CACHE_DIR="cache") == ["42", "0"]
    for pattern in ("*.nbi", "*.nbc"):
        (file,) = Path("cache").rglob(pattern)
        file.write_bytes(file.read_bytes()[:40])
        assert run(NUMBA_CACHE_DIR="cache") == ["42", "0"]
    assert run(NUMBA_CACHE_DIR="cache") == ["42", "1"]
