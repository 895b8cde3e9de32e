"""The command `matcomp`, which is also `python -m matcomp`."""

import sys

from ._native import command


def main() -> None:
    sys.exit(command(["matcomp", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
