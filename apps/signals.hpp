// Ctrl-C and SIGTERM.
#pragma once

namespace coevo::app {

/// They are caught from the first call on; until then there is nothing to save. A later Ctrl-C ends the program at
/// once.
bool wasInterrupted();

/// Ends the program by the signal that was caught, if one was, so that a shell's loop ends too.
void endByCaughtSignal();

}  // namespace coevo::app
