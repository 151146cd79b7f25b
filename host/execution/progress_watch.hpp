// Shows the user how far the work is, and hears whether to end it.
#pragma once

#include <algorithm>

#include "coevo/api/observer.hpp"

namespace coevo {

class ProgressWatch {
 public:
  /// The observer must outlive it.
  explicit ProgressWatch(const Observer& observer) : observer_(observer) {}

  /// An estimate may fall, but the share that is shown never does.
  void show(double share) {
    shown_ = std::max(shown_, share);
    if (observer_.progress) observer_.progress(shown_);
  }

  /// Once true it stays so, although the observer may say it only once.
  bool isInterrupted() {
    if (!isInterrupted_ && observer_.interrupted) isInterrupted_ = observer_.interrupted();
    return isInterrupted_;
  }

 private:
  const Observer& observer_;
  double shown_ = 0;
  bool isInterrupted_ = false;
};

}  // namespace coevo
