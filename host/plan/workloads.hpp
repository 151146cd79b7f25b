// The named workloads of the benchmarks, one for each regime.
#pragma once

#include "coevo/api/options.hpp"

namespace coevo {

struct Workload {
  std::string name;
  Options options;
};

std::vector<Workload> workloads();

/// Throws InputError.
Workload findWorkload(const std::string& name);

}  // namespace coevo
