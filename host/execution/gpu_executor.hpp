// Realizations on GPUs, a batch at a time on each.
#pragma once

#include "execution/executor.hpp"
#include "execution/gpu_search.hpp"

namespace coevo {

class GpuExecutor final : public Executor {
 public:
  /// The devices have been started.
  GpuExecutor(const engine::Job& job, std::vector<gpu::Device> devices) : job_(job), devices_(std::move(devices)) {
    COEVO_EXPECT(!devices_.empty());
  }

  void simulate(const Segments& segments, const engine::ProgressReport& report) const override {
    if (!segments.empty()) gpu::simulate(job_, segments, devices_, report);
  }

  engine::Totals sum(Range realizations, const engine::ProgressReport& report) const override {
    return gpu::simulate(partOf(job_, realizations), devices_, report);
  }

  u32 width() const override {
    constexpr u32 segmentsOnAGpu = 1024;
    return segmentsOnAGpu * static_cast<u32>(devices_.size());
  }
  std::string backend() const override { return "cuda"; }
  std::string hardware() const override { return titlesOf(devices_); }

 private:
  const engine::Job& job_;
  std::vector<gpu::Device> devices_;
};

}  // namespace coevo
