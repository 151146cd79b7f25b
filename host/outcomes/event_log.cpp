#include "outcomes/event_log.hpp"

#include <algorithm>

#include "cpu/backend.hpp"
#include "model/rule_words.hpp"
#include "support/machine.hpp"
#include "support/table_csv.hpp"

namespace coevo {
namespace {

class EventWriter {
 public:
  EventWriter(std::ostream& stream, const Scenario& scenario)
      : stream_(stream), scenario_(scenario), rules_(scenario.model.bindWithSources(scenario.parameters)) {
    const auto isTaken = [&](const std::string& label) { return label.starts_with(ofNewborns_); };
    while (scenario.network && std::ranges::any_of(scenario.network->labels, isTaken)) ofNewborns_ += '_';
    writeCsvHeader(stream_, {"run", "t", "rule", "kind", "node", "from", "to", "partner", "target"});
  }

  /// The nodes of the first state are many, and go without saying.
  void writeStart(u64 run, std::span<const State> states) const {
    for (u32 node = 0; node < states.size(); ++node) {
      if (states[node] == 0) continue;
      writeCsvRow(stream_,
                  {run, 0.0, u64{0}, "start", labelOf(node), "", scenario_.model.states[states[node]], "", ""});
    }
  }

  void writeEvent(u64 run, const cpu::LoggedEvent& event) const {
    const u64 number = event.rule == none ? 0 : u64{rules_.sources[event.rule]} + 1;
    const EffectRecord& effect = event.effect;
    if (effect.kind == Effect::Attach && !scenario_.model.isGeneral()) return;  // a plain birth is one row
    const auto [kind, from, to] = wordsForLog(effect, scenario_.model);
    writeCsvRow(stream_, {run, event.time, number, event.rule == none ? "intervention" : kind, labelOf(effect.node),
                          from, to, labelOf(effect.other), labelOf(effect.target)});
  }

 private:
  std::string labelOf(u32 node) const {
    if (node == none) return "";
    if (node >= scenario_.nodes) return ofNewborns_ + std::to_string(node - scenario_.nodes + 1);
    return scenario_.network ? scenario_.network->labels[node] : std::to_string(node);
  }

  std::ostream& stream_;
  const Scenario& scenario_;
  Model::BoundRules rules_;
  std::string ofNewborns_ = "born";  ///< how their labels begin, and no other does
};

}  // namespace

void writeEventLog(std::ostream& stream, const PreparedJob& run, const std::vector<std::int64_t>& realizations) {
  const EventWriter writer(stream, run.scenario);
  for (const std::int64_t realization : realizations) {
    const auto number = static_cast<u32>(realization);
    const cpu::EventListener listener{[&](std::span<const State> states) { writer.writeStart(number, states); },
                                      [&](const cpu::LoggedEvent& event) { writer.writeEvent(number, event); }};
    cpu::replay(run.job, number, availableMemory(), listener, [&] { run.scenario.interruption.check(); });
  }
}

}  // namespace coevo
