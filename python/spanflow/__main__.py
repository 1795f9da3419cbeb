"""The `spanflow` command."""

import sys

from spanflow import _native


def main() -> int:
    return _native.command([sys.executable, "-m", "spanflow"], sys.argv[1:])


if __name__ == "__main__":
    sys.exit(main())
