"""`python -m pyport` is the `censlope` command."""

import sys

from pyport.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
