import shutil
import subprocess
from pathlib import Path

import networkx as nx
import pytest

import graphcredal as gc
from graphcredal.tables.table import Table

NAMES = ["a_b & 50%", r"\input{x}", "$x^2$ #1 ~", "[1] <b>|", "*a--b", '"Zoë"', "-1"]


def test_signs_stay_text():
    lines = Table([{"N*": name, "x_1": -1.0} for name in NAMES]).to_latex(digits=1).splitlines()
    assert lines[:4] == [r"\begin{tabular}{lr}", r"\toprule", r"N* & x\_1 \\", r"\midrule"]
    assert [line.removesuffix(r" & $-$1.0 \\") for line in lines[4:-2]] == [
        r"a\_b \& 50\%",
        r"\textbackslash{}input\{x\}",
        r"\$x\textasciicircum{}2\$ \#1 \textasciitilde{}",
        r"{}[1] \textless{}b\textgreater{}\textbar{}",
        "{}*a-{}-b",
        r"\texttt{\char34}Zoë\texttt{\char34}",
        "-1",
    ]


@pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs LaTeX and poppler"
)
def test_latex_prints_the_names():
    # The default font draws an underscore and accents, which then do not come back as text.
    names = ["a & 50%", r"\input{x}", "$x$ #1", "[1] <b>|", "*a--b", '"a"']
    table = Table([{"name": name} for name in [*names, *NAMES]]).to_latex()
    start = r"\documentclass{article}\usepackage{booktabs}\begin{document}"
    Path("a.tex").write_text(f"{start}\n{table}\n\\end{{document}}", "utf-8")
    subprocess.check_output(["pdflatex", "-halt-on-error", "a.tex"], stdin=subprocess.DEVNULL)
    text = subprocess.check_output(["pdftotext", "-layout", "a.pdf", "-"], text=True)
    assert [" ".join(line.split()) for line in text.splitlines() if line.strip()][1:7] == names


def test_names_with_commas_get_no_quotes():
    G = nx.Graph([("Smith, J.", "Lee, A.")])
    whole = gc.CredalPartition(list(G), [{0}], [[1], [1]], ["Smith, J."])
    assert r"& Smith, J.; Lee, A. \\" in gc.describe_communities(G, whole).to_latex()
