#include "execution/mpi/messages.hpp"

#include <algorithm>
#include <sstream>

#include "execution/segment_archive.hpp"

namespace coevo {
namespace {

using engine::Segment;
using Packer = cereal::PortableBinaryOutputArchive;
using Unpacker = cereal::PortableBinaryInputArchive;

template <class Write>
std::string packMessage(Subject subject, const Write& write) {
  std::ostringstream stream;
  stream.put(static_cast<char>(subject));
  Packer archive(stream);
  write(archive);
  return std::move(stream).str();
}

template <class Read>
void unpackMessage(const std::string& message, const Read& read) {
  std::istringstream stream(message);
  stream.ignore();
  Unpacker archive(stream);
  read(archive);
}

// For the plain tables that a GPU gets as bytes too.
template <class T>
void packPlain(Packer& archive, std::span<const T> items) {
  static_assert(std::is_trivially_copyable_v<T>);
  archive(u64{items.size()}, cereal::binary_data(reinterpret_cast<const char*>(items.data()), items.size_bytes()));
}

/// None if the pointer is null.
template <class T>
void packGiven(Packer& archive, const T* items, u64 count) {
  packPlain<T>(archive, {items, items != nullptr ? count : 0});
}

template <class T>
std::vector<T> unpackPlain(Unpacker& archive) {
  u64 size = 0;
  archive(size);
  std::vector<T> items(size);
  archive(cereal::binary_data(reinterpret_cast<char*>(items.data()), size * sizeof(T)));
  return items;
}

/// Gives the pointer that was packed, now into `kept`.
template <class T>
const T* unpackGiven(Unpacker& archive, std::vector<T>& kept) {
  kept = unpackPlain<T>(archive);
  return kept.empty() ? nullptr : kept.data();
}

template <class Archive, class SomeJob>
void transferScalars(Archive& archive, SomeJob& job) {
  archive(job.method, job.times, job.seed, job.runs, job.batch, job.capacity, job.chains.columns, job.chains.passes,
          job.chains.degreeBins, job.chains.stepStarts, job.start.allInState, job.usualEnd);
}

}  // namespace

std::exception_ptr failureIn(const Messenger::Message& answer) {
  const auto text = [&] { return "rank " + std::to_string(answer.from) + ": " + answer.bytes.substr(1); };
  if (subjectOf(answer.bytes) == Subject::BadInput) return std::make_exception_ptr(InputError(text()));
  if (subjectOf(answer.bytes) == Subject::Failure) return std::make_exception_ptr(std::runtime_error(text()));
  return nullptr;
}

std::string jobMessage(const engine::Job& job) {
  return packMessage(Subject::Job, [&](Packer& archive) {
    const engine::Start& start = job.start;
    transferScalars(archive, job);
    packPlain<engine::Start>(archive, {&start, 1});
    packPlain<engine::Watch>(archive, {&job.watch, 1});
    packGiven(archive, start.givenLinks, start.links);
    packGiven(archive, start.givenStates, start.nodes);
    packGiven(archive, job.givens.linkKinds, start.links);
    packGiven(archive, job.givens.weights, start.links);
    packGiven(archive, job.givens.attributes, u64{start.nodes} * job.rules->general.traits.attributes);
    packGiven(archive, job.givens.tableRows, job.givens.tableRowCount);
    packPlain<Rules>(archive, {job.rules.get(), 1});
    packPlain<engine::ChainRecipe>(archive, job.chains.recipes);
    packPlain<engine::WalkStep>(archive, job.chains.steps);
  });
}

ReceivedJob::ReceivedJob(const std::string& message) {
  unpackMessage(message, [&](Unpacker& archive) {
    transferScalars(archive, job);
    job.start = unpackPlain<engine::Start>(archive).at(0);
    job.watch = unpackPlain<engine::Watch>(archive).at(0);
    job.start.givenLinks = unpackGiven(archive, links);
    job.start.givenStates = unpackGiven(archive, states);
    job.givens.linkKinds = unpackGiven(archive, linkKinds);
    job.givens.weights = unpackGiven(archive, weights);
    job.givens.attributes = unpackGiven(archive, attributes);
    job.givens.tableRows = unpackGiven(archive, tableRows);
    job.givens.tableRowCount = static_cast<u32>(tableRows.size());
    job.rules = std::make_shared<const Rules>(unpackPlain<Rules>(archive).at(0));
    job.chains.recipes = unpackPlain<engine::ChainRecipe>(archive);
    job.chains.steps = unpackPlain<engine::WalkStep>(archive);
  });
}

std::string segmentsMessage(std::span<Segment* const> segments) {
  std::vector<Rules> rules;
  std::vector<u32> ruleOfSegment;
  for (std::size_t i = 0; i < segments.size(); ++i) {
    if (i == 0 || segments[i]->rules != segments[i - 1]->rules) rules.push_back(*segments[i]->rules);
    ruleOfSegment.push_back(static_cast<u32>(rules.size() - 1));
  }
  return packMessage(Subject::Batch, [&](Packer& archive) {
    packPlain<Rules>(archive, rules);
    archive(ruleOfSegment);
    for (Segment* segment : segments) transferWhole(archive, *segment);
  });
}

ReceivedSegments::ReceivedSegments(const std::string& message, std::size_t chains) {
  std::vector<u32> ruleOfSegment;
  unpackMessage(message, [&](Unpacker& archive) {
    rules_ = unpackPlain<Rules>(archive);
    archive(ruleOfSegment);
    segments_.resize(ruleOfSegment.size());
    for (Segment& segment : segments_) transferWhole(archive, segment);
  });
  counts_.resize(segments_.size());
  for (std::size_t i = 0; i < segments_.size(); ++i) {
    segments_[i].rules = &rules_[ruleOfSegment[i]];
    segments_[i].onSample = [&kept = counts_[i], first = segments_[i].firstSample(), chains](u32 sample,
                                                                                             const u64* counts) {
      kept.resize((sample - first) * chains);  // shorter after a new start
      kept.insert(kept.end(), counts, counts + chains);
    };
  }
}

std::vector<Segment*> ReceivedSegments::segments() {
  std::vector<Segment*> all(segments_.size());
  std::ranges::transform(segments_, all.begin(), [](Segment& segment) { return &segment; });
  return all;
}

std::string ReceivedSegments::outcomesMessage() {
  return packMessage(Subject::Outcomes, [&](Packer& archive) {
    for (std::size_t i = 0; i < segments_.size(); ++i) {
      archive(counts_[i]);
      transferWhole(archive, segments_[i]);
    }
  });
}

void takeOutcomes(const std::string& message, std::span<Segment* const> segments, std::size_t chains) {
  unpackMessage(message, [&](Unpacker& archive) {
    std::vector<u64> counts;
    for (Segment* segment : segments) {
      u32 sample = segment->firstSample();
      segment->snapshot.reset();
      archive(counts);
      transferWhole(archive, *segment);
      for (std::size_t at = 0; at < counts.size(); at += chains) segment->onSample(sample++, &counts[at]);
    }
  });
}

}  // namespace coevo
