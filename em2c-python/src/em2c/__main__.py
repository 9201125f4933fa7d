"""The `em2c` command."""

import os
import sys

from ._errors import InputError
from ._launcher import environment, launcher


def main() -> None:
    """Becomes the engine's command line, with this Python for its plugins."""
    try:
        os.execve("/bin/sh", ["sh", str(launcher()), *sys.argv[1:]], environment())
    except InputError as error:
        sys.exit(f"em2c: {error}")


if __name__ == "__main__":
    main()
