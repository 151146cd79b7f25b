#include "results/partial_notice.hpp"

#include <fmt/format.h>

namespace coevo {

std::string partialNotice(const Completion& completion) {
  if (completion.finished == completion.all) return "";
  const bool isOfARun = completion.items == Completion::Of::Realizations;
  std::string text = fmt::format("PARTIAL: {} of {}", completion.finished,
                                 counted(completion.all, isOfARun ? "realization" : "point"));
  if (completion.isWhole()) {
    return text +
           fmt::format(", which is all of shard {}. Join the shards with 'coevo merge'.\n", completion.shard.text());
  }
  text += " had finished when the work was interrupted.";
  if (isOfARun && completion.finished > 0 && !completion.isInOrder)
    text += " Quick ones, such as those that die out, may be too many among them.";
  if (completion.canBeResumed) return text + " To go on, give the command again with --resume.\n";
  return text + " With --out, such work can be resumed.\n";
}

}  // namespace coevo
