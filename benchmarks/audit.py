"""The whole audit on two workers, and two workers against one on a slice of it.

python -m benchmarks.audit [--save audit.json] [--html audit.html]
"""

import argparse
import json
import subprocess
import sys
import time

from benchmarks.timing import machine
from pyport._support.output import check_destination, write_whole

_MOST_MINUTES = 10
_LEAST_SPEED_UP = 1.7
_SLICE = ("dissertation", "--table", "8", "--table", "10", "--table", "11")


def _reproduce(*words: str) -> tuple[float, str]:
    """The seconds that the command takes, start-up included, and the JSON that it prints."""
    started = time.perf_counter()
    command = [sys.executable, "-m", "pyport", "reproduce", "--json", *words]
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True)
    return time.perf_counter() - started, done.stdout


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--save", metavar="FILE", help="keep the whole audit's JSON")
    parser.add_argument("--html", metavar="FILE", help="keep its report, which adds to the time")
    args = parser.parse_args()
    for path in filter(None, (args.save, args.html)):
        check_destination(path)
    print(machine(), flush=True)

    (one, alone), (two, shared) = (_reproduce(*_SLICE, "--jobs", jobs) for jobs in "12")
    print(
        f"Tables 8, 10 and 11 of the dissertation: {one:.1f} s on one worker, {two:.1f} s on two; "
        f"{one / two:.2f} times as fast (target: at least {_LEAST_SPEED_UP}); "
        f"results {'identical' if alone == shared else 'DIFFERENT'}",
        flush=True,
    )

    seconds, document = _reproduce("--jobs", "2", *(("--html", args.html) if args.html else ()))
    summary = json.loads(document)["summary"]
    print(
        f"The whole audit on two workers: {seconds / 60:.1f} minutes "
        f"(target: about {_MOST_MINUTES} or less); "
        f"{summary['reproduced']:,} of {summary['claims']:,} figures reproduced"
    )
    if args.save:
        write_whole(args.save, document)
    return 0 if alone == shared else 1


if __name__ == "__main__":
    sys.exit(main())
