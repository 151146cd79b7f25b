#include "plan/workloads.hpp"

#include "coevo/error.hpp"
#include "model/model.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

Options on(const std::string& model, const Values& parameters, const Values& init, double tEnd,
           std::int64_t nodes = 100'000, std::int64_t runs = 1) {
  Options options;
  options.model = model;
  options.parameters = parameters;
  options.init = init;
  options.tEnd = options.dt = tEnd;
  options.nodes = nodes;
  options.runs = runs;
  return options;
}

}  // namespace

std::vector<Workload> workloads() {
  return {
      {"sis-paper", on("sis", {}, {}, 60)},
      {"sis-rewiring", on("sis", {{"w", 10}}, {}, 8)},
      {"sis-saturated", on("sis", {{"p", 10}, {"w", 1}}, {}, 30)},
      {"sis-sparse", on("sis", {{"p", 0.11}, {"w", 0.05}}, {{"I", 0.05}}, 1000)},
      {"sis-small", on("sis", {}, {}, 50, 1000, 400)},
      {"sis-large", on("sis", {}, {}, 3, 1'000'000)},
      {"recruitment-paper", on("recruitment", {}, {}, 3)},
      {"recruitment-stiff", on("recruitment", {{"lambda1", 0.1}, {"lambda2", 1}, {"gamma", 100}, {"w", 0.1}}, {}, 15)},
      {"sirs-sparse", on("sirs", {{"p", 0.12}, {"w", 0.05}}, {{"I", 0.02}}, 500)},
      {"voter-minority", on("voter-same", {{"alpha", 0.1}}, {{"B", 0.02}}, 500)},
      {"voter-node", on("voter-node", {}, {}, 100)},
      {"threshold", on("threshold", {}, {}, 100)},
      {"sis-seasonal", on("sis-seasonal", {}, {}, 60)},
      {"asis", on("asis", {}, {}, 60)},
      {"sis-weighted", on("sis-weighted", {}, {}, 60)},
      {"sir", on("sir", {}, {}, 10, 100'000, 20)},
      {"sir-gamma", on("sir-gamma", {}, {}, 10, 100'000, 20)},
  };
}

Workload findWorkload(const std::string& name) {
  std::vector<std::string> names;
  for (const Workload& workload : workloads()) {
    if (workload.name == name) return workload;
    names.push_back(workload.name);
  }
  throw InputError(unknownName("workload", name, names));
}

}  // namespace coevo
