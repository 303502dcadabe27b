"""From a file to a sample."""

import csv
from pathlib import Path

import numpy as np

from pyport.tables.request import Request
from pyport.tables.sample import Sample


def read_sample(path: str, request: Request) -> Sample:
    """Read a clean CSV file."""
    rows = list(csv.DictReader(Path(path).read_text(encoding="utf-8").splitlines()))
    rows = [row for row in rows if all(row[name] for name in request.names)]
    column = {name: np.array([float(row[name]) for row in rows]) for name in request.names}
    y = column[request.y]
    event = np.ones(len(y), bool)
    if request.status is not None:
        event = column[request.status] == (request.event is not None)
    x_event = None if request.x_event is None else column[request.x_event] == 1
    left = request.censoring == "left"
    if request.log_base is not None:
        y = np.log10(y) if request.log_base == 10 else np.log(y)
    return Sample(
        x=np.column_stack([column[name] for name in request.x]),
        y=y,
        event=event,
        left=~event & left,
        x_event=x_event,
        x_left=None if x_event is None else ~x_event & left,
        x_names=request.x,
        y_name=request.y,
        log_base=request.log_base,
        groups=(None,) * len(request.x),
        x_units=(None,) * len(request.x),
    )
