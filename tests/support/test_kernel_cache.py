"""Compiled code runs whatever the state of its cache."""

import os
import subprocess
import sys
from itertools import count
from pathlib import Path

import numpy as np
import pytest

from graphcredal.support import compiled

pytestmark = pytest.mark.slow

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


SIZED = """
import os, sys
import numpy as np
from graphcredal.support import compiled
from kernels import total

size = int(os.environ["SIZE"])
"""


def write_kernel(program):
    Path("kernels.py").write_text(
        "from graphcredal.support.compiled import kernel\n@kernel\ndef total(values):\n"
        "    found = 0\n    for value in values: found += value\n    return found"
    )
    Path("program.py").write_text(SIZED + program)


def test_a_small_call_compiles_nothing_but_takes_code_that_is_kept():
    write_kernel('print(total(np.ones(size, int)) == size, "numba" in sys.modules)')
    runs = [run(NUMBA_CACHE_DIR="cache", SIZE=str(n)) for n in (2000, 10**5, 2000, 100)]
    assert runs == [["True", str(is_loaded)] for is_loaded in (False, True, True, False)]


def test_a_loop_of_tiny_calls_compiles_once_it_would_have_paid(monkeypatch):
    total, seconds = compiled.kernel(lambda values: sum(values)), count()
    monkeypatch.setattr(compiled.kernel, "forced", None)
    monkeypatch.setattr(compiled, "thread_time", lambda: next(seconds))
    monkeypatch.setattr(total, "compiled", lambda values: "compiled")
    assert [total(np.ones(2)) for _ in range(5)] == [2, 2, 2, "compiled", "compiled"]


def test_a_damaged_cache_is_compiled_again():
    def zeroed(data):
        middle = len(data) // 4
        return data[:middle] + bytes(4096) + data[middle + 4096 :]

    Path("program.py").write_text(PROGRAM)
    assert run(NUMBA_CACHE_DIR="cache") == ["42", "0"]
    for pattern, damage in (("*.nbi", lambda data: data[:40]), ("*.nbc", zeroed)):
        (file,) = Path("cache").rglob(pattern)
        file.write_bytes(damage(file.read_bytes()))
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
