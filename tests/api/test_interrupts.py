"""Ctrl-C is heard during steps that cannot be interrupted."""

import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import networkx as nx
import pytest

import graphcredal as gc
from graphcredal.support import threads

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name == "nt", reason="sends POSIX signals")]

# Hashing for ever stands for a long compiled loop: it frees the GIL, and is deaf to signals.
PRELUDE = """
import hashlib, os, signal, sys, threading
import networkx as nx
import graphcredal, graphcredal.cli
from graphcredal.disk import files
from graphcredal.support import compiled, threads

def endless(*args, **kwargs):
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)

signal.signal(signal.SIGINT, signal.default_int_handler)
"""


def run(program, *arguments):
    command = [sys.executable, "-c", PRELUDE + program, *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=60)


@pytest.mark.parametrize("function", ["detect_communities", "detect_hierarchy"])
def test_a_long_search_is_left_and_the_program_can_end(function):
    done = run(f"""
from graphcredal.search import cross_validation
threads._LONG_ENTRIES = 0
cross_validation.sides_of = endless
try:
    graphcredal.{function}(nx.complete_graph(9))
except KeyboardInterrupt:
    print("heard")
""")
    assert (done.returncode, done.stdout) == (0, "heard\n")


def test_a_long_table_is_left():
    done = run("""
from graphcredal.analysis import ties
G = nx.barbell_graph(6, 0)
result, threads._LONG_ENTRIES, ties.converted = graphcredal.detect_communities(G), 0, endless
try:
    graphcredal.describe_nodes(G, result=result)
except KeyboardInterrupt:
    print("heard")
""")
    assert (done.returncode, done.stdout) == (0, "heard\n")


def test_the_command_line_ends_at_once():
    program = "graphcredal.detect_communities = endless; graphcredal.cli.main()"
    done = run(program, "detect", "karate")
    assert (done.returncode, done.stderr) == (-signal.SIGINT, "")


def test_a_file_in_the_making_leaves_the_old_one_and_no_draft():
    Path("out.csv").write_text("old")
    done = run("""
signal.signal(signal.SIGINT, signal.SIG_DFL)
with files.writing("out.csv") as stream:
    stream.write(b"new")
    signal.raise_signal(signal.SIGINT)
""")
    assert done.returncode == -signal.SIGINT
    assert {path.name: path.read_text() for path in Path().iterdir()} == {"out.csv": "old"}


def test_abandoned_work_stops(monkeypatch):
    started, left, stopped = (threading.Event() for _ in range(3))

    def interrupt(*_):
        started.wait(60)
        raise KeyboardInterrupt

    def work():
        started.set()
        left.wait(60)
        try:
            gc.detect_communities(nx.karate_club_graph())
        except threads.CancelledError:
            stopped.set()

    monkeypatch.setattr(threads, "wait", interrupt)
    with pytest.raises(KeyboardInterrupt):
        threads.interruptibly(work, 10**9)
    left.set()
    assert stopped.wait(60)


def test_another_thread_changes_no_result_warning_or_error(monkeypatch):
    G = nx.les_miserables_graph()
    expected = gc.detect_communities(G)
    monkeypatch.setattr(threads, "_LONG_ENTRIES", 0)
    assert gc.detect_communities(G) == expected
    with pytest.warns(gc.GraphCredalWarning, match="No clear community") as caught:
        gc.detect_communities(nx.star_graph(40))
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.raises(gc.InputError, match="min_size"):
        gc.detect_communities(G, 9, min_size=30)
