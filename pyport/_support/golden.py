"""Access to the files under golden/, installed or in a checkout."""

import csv
import json
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path
from typing import Any


def root() -> Traversable:
    """The golden folder: inside the package when installed, beside it in a checkout."""
    installed = files("pyport") / "golden"
    return installed if installed.is_dir() else Path(__file__).parents[2] / "golden"


def read_json(path: str) -> Any:
    """The document at `path`, given from the golden folder with forward slashes."""
    return json.loads(root().joinpath(*path.split("/")).read_text(encoding="utf-8"))


def read_rows(name: str) -> list[dict[str, str]]:
    """The rows of golden/data/<name>.csv as text."""
    text = (root() / "data" / f"{name}.csv").read_text(encoding="utf-8")
    return list(csv.DictReader(text.splitlines()))
