// When the next checkpoint is due. It knows nothing of what a checkpoint holds, or where it goes.
#pragma once

#include <algorithm>
#include <functional>

#include "support/stopwatch.hpp"

namespace coevo {

/// How work is saved on the way. With no `save`, it is not.
struct Saving {
  std::function<void()> save;
  double interval = 0;  ///< in seconds
  /// Whether the interval grows where that is needed to keep saving below a fifth of the time.
  bool mayWaitLonger = false;
};

class CheckpointTimer {
 public:
  explicit CheckpointTimer(Saving saving) : saving_(std::move(saving)), wait_(saving_.interval) {}

  bool saves() const { return static_cast<bool>(saving_.save); }
  bool isDue() const { return saves() && sinceLast_.seconds() >= wait_; }

  void saveIfDue() {
    if (!isDue()) return;
    const Stopwatch writing;
    saving_.save();
    if (saving_.mayWaitLonger) wait_ = std::max(saving_.interval, 4 * writing.seconds());
    sinceLast_ = Stopwatch();
  }

 private:
  Saving saving_;
  double wait_;
  Stopwatch sinceLast_;
};

}  // namespace coevo
