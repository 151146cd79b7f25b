// Runs general rules on the CPU.
#pragma once

#include "coevo/engine/job.hpp"
#include "cpu/event_recorder.hpp"

namespace coevo::cpu {

/// It keeps its tables from one task to the next.
class GeneralLoop {
 public:
  GeneralLoop();
  GeneralLoop(const GeneralLoop&) = delete;
  GeneralLoop& operator=(const GeneralLoop&) = delete;
  ~GeneralLoop();

  /// Before other rules are run.
  void forget();
  /// Carries out Task::General for some time. The recorder may be null. Throws InputError.
  void run(const engine::Realization& r, const engine::Job& job, double until, EventRecorder* recorder);

 private:
  class Helper;
  std::unique_ptr<Helper> helper_;  ///< once it is needed
};

}  // namespace coevo::cpu
