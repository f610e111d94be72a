"""Fixtures that several folders of tests share."""

import shlex

import pytest

from graphcredal.cli import main


@pytest.fixture
def command(capsys):
    """Run a command line that ends with some code, and give its output and its errors."""

    def call(line, code=0):
        with pytest.raises(SystemExit) as stop:
            main(shlex.split(line))
        out, err = capsys.readouterr()
        assert stop.value.code == code, err
        return out, err

    return call


@pytest.fixture
def run(command):
    """Give a command's output, or its errors if it is to fail."""
    return lambda line, code=0: command(line, code)[1 if code else 0]
