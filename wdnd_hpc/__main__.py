"""`python -m wdnd_hpc` is the `wdnd-hpc` command."""

import sys

from wdnd_hpc.cli import main

if __name__ == "__main__":
    sys.exit(main())
