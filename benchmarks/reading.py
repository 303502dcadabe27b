"""A million-row file through the reader, against numpy.loadtxt on the clean form of it."""

import tempfile
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.timing import best_seconds, machine
from pyport.tables import Request, read_sample

_ROWS = 1_000_000
_TARGET = 3.0
_FLAGGED = Request(x=("x",), y="y", event="event")


def _rows(digits: int) -> list[tuple[str, str, str]]:
    rng = np.random.default_rng(0)
    x = rng.uniform(20, 70, _ROWS)
    y = x + rng.exponential(100, _ROWS)
    event = rng.random(_ROWS) < 0.6
    return [
        (f"{a:.{digits}f}", f"{b:.{digits}f}", str(int(flag)))
        for a, b, flag in zip(x.tolist(), y.tolist(), event.tolist(), strict=True)
    ]


def _saved(path: Path, header: str, lines: Iterable[str], encoding: str = "utf-8") -> Path:
    path.write_text("\n".join([header, *lines, ""]), encoding=encoding)
    return path


def _compare(
    label: str, path: Path, request: Request, peer: Callable[[], object], target: float | None
) -> None:
    ours, theirs = best_seconds(partial(read_sample, str(path), request), peer, repeats=3)
    goal = "no target" if target is None else f"target at most {target:g}"
    print(f"{label:<52} {ours:5.2f} s, loadtxt {theirs:.2f} s, ratio {ours / theirs:4.1f} ({goal})")


def main() -> None:
    print(f"{_ROWS:,} rows; {machine()}")
    with tempfile.TemporaryDirectory() as folder:
        clean, untidy = Path(folder, "clean.csv"), Path(folder, "untidy.csv")
        peer = partial(np.loadtxt, clean, delimiter=",", skiprows=1)
        for label, digits in (("whole numbers", 0), ("15 decimals", 15), ("4 decimals", 4)):
            rows = _rows(digits)
            _saved(clean, "x,y,event", map(",".join, rows))
            _compare(f"clean, {label}", clean, _FLAGGED, peer, _TARGET)

        lines = (f"{x},{y if k % 100 else 'NA'},{flag}" for k, (x, y, flag) in enumerate(rows))
        _compare("1% missing", _saved(untidy, "x,y,event", lines), _FLAGGED, peer, None)

        words = {"1": "dead", "0": "alive"}
        lines = (f"{x};{y};{words[flag]}".replace(".", ",") for x, y, flag in rows)
        _saved(untidy, "Trial\n\nx;y;event", lines, "utf-16")
        _compare("UTF-16, title, decimal commas, words for events", untidy, _FLAGGED, peer, None)

        days = np.datetime64("2000-01-01") + np.arange(_ROWS) % 9000
        lines = (
            f"{day},{y}{'' if flag == '1' else '+'}"
            for day, (_, y, flag) in zip(days.astype(str), rows, strict=True)
        )
        marked = replace(_FLAGGED, event=None)
        _compare("dates, and 40% marked with +", _saved(untidy, "x,y", lines), marked, peer, None)


if __name__ == "__main__":
    main()
