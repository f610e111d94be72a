import os
from pathlib import Path

import pytest

from graphcredal import InputError
from graphcredal.disk import files


def test_a_file_in_a_read_only_folder_is_refused_early(monkeypatch):
    Path("out.csv").write_text("old")
    # The superuser may write anywhere, so the folder only says that it is read-only.
    monkeypatch.setattr(os, "access", lambda path, mode: not Path(path).is_dir())
    with pytest.raises(InputError, match="out.csv: permission denied for the folder"):
        files.check_output("out.csv")


def test_a_failed_write_names_the_file_and_not_its_draft(monkeypatch):
    def refuse(draft, target):
        raise PermissionError(13, "Permission denied", str(draft))

    Path("out.csv").write_text("old")
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(PermissionError, match="'out.csv'"):
        files.write_text("out.csv", "new")
    assert [path.read_text() for path in Path().iterdir()] == ["old"]
