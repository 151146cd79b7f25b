"""Exact ensembles of adaptive networks, with mean-field theory beside them.

The functions take the command line's options as keywords, and give its numbers for the same seed.
"""

from coevo import _core
from coevo._commands import branch, count, load, run, solve, sweep
from coevo._result import Result

__all__ = ["Result", "branch", "count", "load", "run", "solve", "sweep"]
__version__ = _core.version()
