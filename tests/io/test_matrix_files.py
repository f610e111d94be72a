import gzip
from pathlib import Path

import numpy as np
import pytest

from graphcredal import InputError, ecmdd, read_matrix

MATRIX = [[0, 1.5, 2], [1.5, 0, 3], [2, 3, 0]]
ABC = ["a", "b", "c"]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("0,1.5,2\n1.5,0,3\n2,3,0", None),
        ("0 1.5 2\n1.5 0 3\n2 3 0", None),
        (",a,b,c\na,0,1.5,2\nb,1.5,0,3\nc,2,3,0", ABC),
        ("Distances\n\nname;a;b;c\na;0;1,5;2\nb;1,5;0;3\nc;2;3;0", ABC),
        ("Distances, in km\n,a,b,c\na,0,1.5,2\nb,1.5,0,3\nc,2,3,0", ABC),
        ("a,b,c\n0,1.5,2\n1.5,0,3\n2,3,0", ABC),
        ("a,0,1.5,2\nb,1.5,0,3\nc,2,3,0", ABC),
        ('"a" "b" "c"\n"a" 0 1.5 2\n"b" 1.5 0 3\n"c" 2 3 0', ABC),
        (",c,a,b\na,2,0,1.5\nb,3,1.5,0\nc,0,2,3", ABC),
        (",007,NA,1e3\n007,0,1.5,2\nNA,1.5,0,3\n1e3,2,3,0", ["007", "NA", "1e3"]),
        (",0,1,2\n0,0,1.5,2\n1,1.5,0,3\n2,2,3,0", ["0", "1", "2"]),
        ("0,1,2\n0,1.5,2\n1.5,0,3\n2,3,0", ["0", "1", "2"]),
        (",V1,V2,V3\n1,0,1.5,2\n2,1.5,0,3\n3,2,3,0", ["1", "2", "3"]),
        ("id,V1,V2,V3\n7,0,1.5,2\n8,1.5,0,3\n9,2,3,0", ["7", "8", "9"]),
        ("7,0,1.5,2\n8,1.5,0,3\n9,2,3,0", ["7", "8", "9"]),
        ("0\n1.5,0\n2,3,0", None),
        ("1.5\n2,3", None),
        ("a\nb,1.5\nc,2,3", ABC),
        (",a,b,c\na,,,\nb,1.5,,\nc,2,3,", ABC),
        ("0,1.5,2\n,0,3\n,,0", None),
        ("0,1.5,2\n0,3\n0", None),
        ("1.5,2\n3", None),
        (",1.5,2\n,,3\n,,", None),
        (",a,b,c\na,NA,1.5,2\nb,NA,NA,3\nc,NA,NA,NA", ABC),
        ("0,0,0\n1.5,0,0\n2,3,0", None),
    ],
)
def test_forms_of_a_matrix(text, names):
    Path("D.csv").write_text(text)
    D = read_matrix("D.csv")
    assert (D.tolist(), D.names) == (MATRIX, names)
    assert ecmdd(D / 2, 2).nodes == (names or [0, 1, 2])


@pytest.mark.parametrize("array", [MATRIX, [1.5, 2, 3], np.asfortranarray(np.tril(MATRIX))])
def test_npy(array):
    np.save("D.npy", array)
    Path("D.gz").write_bytes(gzip.compress(Path("D.npy").read_bytes()))
    assert read_matrix("D.npy").tolist() == read_matrix("D.gz").tolist() == MATRIX


def test_pickles_are_not_loaded():
    np.save("D.npy", np.array([{}]))
    with pytest.raises(InputError, match="not real numbers"):
        read_matrix("D.npy")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1,2\n1,0,x\n2,3,0", "line 2: value 3 is 'x'"),
        ("0,1,2\n1,0,\n2,3,0", "line 2: value 3 is missing"),
        ("0,1\n1,0\n2,3\n4,5", "4 rows and 2 columns"),
        (",V1,V2\n1,1.5,2\n2,0,3\n3,3,0", "3 rows and 2 columns"),
        ("a,0,1\na,1,0", "distinct names"),
        ("", "no matrix"),
    ],
)
def test_bad_matrices(text, message):
    Path("D.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        read_matrix("D.csv")
