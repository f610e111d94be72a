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

print(double.compiled(21), sum(double._dispatcher.stats.cache_hits.values()))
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


def test_numbas_undocumented_names_may_vanish():
    Path("program.py").write_text("""
import numpy as np
from numba.core import cpu
from graphcredal.support.compiled import helper, kernel

for owner in cpu.CPUTargetOptions.__mro__[:-1]:
    for name in {"_nrt", "no_cfunc_wrapper"} & set(vars(owner)):
        delattr(owner, name)

@helper
def first(values):
    return values[0]

@kernel
def double(values):
    return 2 * first(values)

print(double.compiled(np.array([21])))
""")
    assert run(NUMBA_CACHE_DIR="cache") == ["42"]


def test_little_work_is_not_compiled_for_unless_the_code_is_kept():
    Path("program.py").write_text("""
import os, sys
from graphcredal.support import compiled

@compiled.kernel
def double(x):
    return 2 * x

compiled.expect(int(os.environ["ENTRIES"]))
print(double(21), "numba" in sys.modules)
""")
    runs = [run(NUMBA_CACHE_DIR="cache", ENTRIES=str(n)) for n in (2000, 10**6, 2000, 100)]
    assert runs == [["42", str(is_loaded)] for is_loaded in (False, True, True, False)]


def test_a_cache_file_that_is_cut_short_is_replaced():
    Path("program.py").write_text(PROGRAM)
    assert run(NUMBA_CACHE_DIR="cache") == ["42", "0"]
    for pattern in ("*.nbi", "*.nbc"):
        (file,) = Path("cache").rglob(pattern)
        file.write_bytes(file.read_bytes()[:40])
        assert run(NUMBA_CACHE_DIR="cache") == ["42", "0"]
    assert run(NUMBA_CACHE_DIR="cache") == ["42", "1"]


def test_a_new_release_of_a_helper_is_compiled_again():
    Path("program.py").write_text("""
from graphcredal.support.compiled import kernel
from helpers import factor

@kernel
def scaled(x):
    return factor() * x

print(scaled.compiled(21))
""")
    helpers = "from graphcredal.support.compiled import helper\n@helper\ndef factor(): return {}"
    for factor in (2, 10):
        Path("helpers.py").write_text(helpers.format(factor))
        assert run(NUMBA_CACHE_DIR="cache") == [str(21 * factor)]
