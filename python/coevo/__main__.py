"""The coevo command."""

import os
import signal
import sys

from coevo import _core


def main() -> None:
    # Python has changed both, and the program expects the system's defaults.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    sys.exit(_core.main([os.fsencode(word) for word in sys.argv[1:]]))


if __name__ == "__main__":
    main()
