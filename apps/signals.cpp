#include "signals.hpp"

#include <atomic>
#include <csignal>
#include <ctime>

namespace coevo::app {
namespace {

std::atomic<int> caughtSignal{0};
std::atomic<std::time_t> caughtAt{0};

void endBy(int signal) {
  static_cast<void>(std::signal(signal, SIG_DFL));
  static_cast<void>(std::raise(signal));
}

void onSignal(int signal) {
  // Launchers such as timeout send one signal twice.
  if (caughtSignal != 0 && signal == SIGINT && std::time(nullptr) > caughtAt + 1) endBy(signal);
  if (caughtSignal == 0) caughtAt = std::time(nullptr);
  caughtSignal = signal;
}

bool catchSignals() {
  struct sigaction action {};
  action.sa_handler = onSignal;
  action.sa_flags = SA_RESTART;
  return sigaction(SIGINT, &action, nullptr) == 0 && sigaction(SIGTERM, &action, nullptr) == 0;
}

}  // namespace

bool wasInterrupted() {
  static const bool catches = catchSignals();
  return catches && caughtSignal != 0;
}

void endByCaughtSignal() {
  if (caughtSignal != 0) endBy(caughtSignal);
}

}  // namespace coevo::app
