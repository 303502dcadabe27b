import io
import os
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from pyport.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).parents[1]
# Child processes test the checkout too, whatever folder they start in.
os.environ["PYTHONPATH"] = str(ROOT)


@dataclass
class Finished:
    code: int
    out: str
    err: str


@pytest.fixture
def censlope(capsys, monkeypatch):
    """Run the command in this process: `censlope("fit", path, "--x", "age", stdin=b"...")`."""

    def run(*words, stdin=b""):
        data = stdin.encode() if isinstance(stdin, str) else stdin
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(data)))
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        return Finished(code, *capsys.readouterr())

    return run
