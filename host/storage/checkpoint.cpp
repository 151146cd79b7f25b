#include "storage/checkpoint.hpp"

#include <fmt/format.h>

#include <cereal/types/map.hpp>
#include <cstring>
#include <fstream>
#include <sstream>

#include "execution/segment_archive.hpp"
#include "storage/bounded_input.hpp"
#include "storage/record.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace cereal {

template <class Archive, int Columns>
void serialize(Archive& archive, Eigen::Matrix<double, Eigen::Dynamic, Columns>& matrix) {
  std::int64_t rows = matrix.rows();
  std::int64_t columns = matrix.cols();
  archive(rows, columns);
  if constexpr (Archive::is_loading::value) {
    const bool fits = rows >= 0 && rows <= INT32_MAX && columns >= 0 && columns <= INT32_MAX;
    if (!fits || (Columns != Eigen::Dynamic && columns != Columns)) throw Exception("a matrix has a wrong shape");
    archive.expect(rows * columns);
    matrix.resize(rows, columns);
  }
  archive(binary_data(matrix.data(), matrix.size() * sizeof(double)));
}

}  // namespace cereal

namespace coevo {
namespace engine {

template <class Archive>
void serialize(Archive& archive, Wide& number) {
  archive(number.low, number.middle, number.high);
}

}  // namespace engine

template <class Archive>
void serialize(Archive& archive, RunProgress::Open& open) {
  archive(open.segment, open.counts);
}

template <class Archive>
void serialize(Archive& archive, Score& score) {
  archive(score.measured, score.predicted, score.error, score.standardError);
}

template <class Archive>
void serialize(Archive& archive, Theory& theory) {
  archive(theory.name, theory.counts, theory.remark, theory.sameAs, theory.oscillates, theory.account);
}

template <class Archive>
void serialize(Archive& archive, RoundEnd& end) {
  archive(end.series, end.events, end.directEvents);
}

template <class Archive>
void serialize(Archive& archive, PointProgress& point) {
  PointResult& result = point.result;
  SteadyState& state = result.state;
  archive(result.finished, result.failure, result.tEnd, result.precise, result.theories, result.events,
          result.directEvents);
  archive(state.means, state.errors, state.scores, state.surviving, state.burnIn, state.settled, state.oscillating);
  archive(point.round, point.series, point.segments, point.roundEnds);
}

/// What format 1 holds of it.
template <class Archive>
void serialize(Archive& archive, RunProgress& run) {
  archive(run.begun, run.open, run.totals.sums, run.totals.runs, run.totals.events, run.totals.directEvents, run.series,
          run.networks);
}

template <class Archive>
void serialize(Archive& archive, Checkpoint& checkpoint) {
  archive(checkpoint.record, checkpoint.seconds, checkpoint.run, checkpoint.sweep.points, checkpoint.sweep.carried);
}

template <class Archive>
void serialize(Archive& archive, ScoreWithin& score) {
  archive(score.ratio, score.standardError);
}

template <class Archive>
void serialize(Archive& archive, Observations::Firings& firings) {
  archive(firings.sum, firings.squares);
}

namespace {

constexpr std::string_view checkpointMark = "coevo checkpoint ";
constexpr u64 checkpointFormat = 7;

template <class Archive>
void transferPools(Archive& archive, RunProgress& run) {
  archive(run.totals.poolEvents);
  for (RunProgress::Open& open : run.open) transferPools(archive, open.segment);
}

/// What format 2 has after the whole of format 1.
template <class Archive>
void transferPools(Archive& archive, Checkpoint& checkpoint) {
  transferPools(archive, checkpoint.run);
  for (auto& [place, point] : checkpoint.sweep.points) {
    for (engine::Segment& segment : point.segments) transferPools(archive, segment);
  }
}

/// A block at a time, since they may not fit in memory. An empty block ends them.
template <class Archive>
void transferRows(Archive& archive, std::shared_ptr<RowFile>& file) {
  u64 width = file ? file->width() : 0;
  archive(width);
  if (width == 0) return;
  std::vector<u64> block;
  if constexpr (Archive::is_loading::value) {
    file = std::make_shared<RowFile>(width);
    for (archive(block); !block.empty(); archive(block)) {
      if (block.size() % width != 0) throw cereal::Exception("a row is cut short");
      file->append(block);
    }
  } else {
    file->forEachBlock([&](RowFile::Words rows) { archive(std::vector<u64>(rows.begin(), rows.end())); });
    archive(block);
  }
}

template <class Archive>
void transferOutcomes(Archive& archive, RunProgress& run) {
  archive(run.leftOut, run.totals.mostSeries, run.totals.firstSeries);
  for (RunProgress::Open& open : run.open) transferRecords(archive, open.segment);
}

/// What format 3 has after the whole of format 2.
template <class Archive>
void transferOutcomes(Archive& archive, Checkpoint& checkpoint) {
  transferOutcomes(archive, checkpoint.run);
  Observations& observed = checkpoint.observed;
  archive(observed.firings, observed.distributions, observed.finalStates);
  transferRows(archive, observed.outcomes);
  for (auto& [place, point] : checkpoint.sweep.points) {
    SteadyState& state = point.result.state;
    archive(point.result.realizations, point.result.allStopped);
    archive(state.scoresWithin, state.frozen, state.endedByChance, state.further);
    for (engine::Segment& segment : point.segments) transferRecords(archive, segment);
    archive(point.ensemble, point.outcomes.runs, point.outcomes.ofColumn);
    transferPools(archive, point.ensemble);
    transferOutcomes(archive, point.ensemble);
  }
}

template <class Archive>
void transferTraits(Archive& archive, RunProgress& run) {
  for (RunProgress::Open& open : run.open) transferTraits(archive, open.segment);
  for (auto& [realization, snapshot] : run.networks) archive(snapshot.traits);
}

/// What format 4 has after the whole of format 3.
template <class Archive>
void transferTraits(Archive& archive, Checkpoint& checkpoint) {
  transferTraits(archive, checkpoint.run);
  for (auto& [place, point] : checkpoint.sweep.points) {
    for (engine::Segment& segment : point.segments) transferTraits(archive, segment);
    transferTraits(archive, point.ensemble);
  }
  for (engine::Segment& segment : checkpoint.sweep.carried) transferTraits(archive, segment);
}

/// Those that may be in progress, or be carried on.
template <class Visit>
void forEachSegment(Checkpoint& checkpoint, const Visit& visit) {
  for (RunProgress::Open& open : checkpoint.run.open) visit(open.segment);
  for (auto& [place, point] : checkpoint.sweep.points) {
    for (engine::Segment& segment : point.segments) visit(segment);
    for (RunProgress::Open& open : point.ensemble.open) visit(open.segment);
  }
  for (engine::Segment& segment : checkpoint.sweep.carried) visit(segment);
}

template <class Archive>
void transfer(Archive& archive, Checkpoint& checkpoint, u64 format) {
  archive(checkpoint);
  if (format >= 2) transferPools(archive, checkpoint);
  if (format >= 3) transferOutcomes(archive, checkpoint);
  if (format >= 4) transferTraits(archive, checkpoint);
  forEachSegment(checkpoint, [&](engine::Segment& segment) {
    format >= 5 ? transferCourse(archive, segment, format == 5) : migrateLinks(segment);
  });
  if (format < 6) keepOnlyTheProcess(checkpoint);
  if (format >= 7) archive(checkpoint.rateReading);
}

RateReading rateReadingOfRelease(const std::string& release) {
  std::array<int, 3> number{};
  char dot = 0;
  std::istringstream(release) >> number[0] >> dot >> number[1] >> dot >> number[2];
  if (number < std::array{0, 9, 0}) return RateReading::UpTo080;
  if (number < std::array{0, 10, 2}) return RateReading::UpTo0101;
  return RateReading::Present;
}

std::string trailerFor(std::uint32_t checksum) { return fmt::format("\n{:08x}\n", checksum); }

/// Whether the last line is the checksum of all before it.
bool isWhole(std::istream& file, std::uint64_t size) {
  std::string buffer(1 << 16, 0);
  std::string trailer = trailerFor(0);
  if (size < trailer.size()) return false;
  const std::uint32_t checksum = checksumOf([&](std::ostream& sink) {
    for (std::uint64_t left = size - trailer.size(); left > 0 && file; left -= file.gcount()) {
      file.read(buffer.data(), static_cast<std::streamsize>(std::min<std::uint64_t>(left, buffer.size())));
      sink.write(buffer.data(), file.gcount());
    }
  });
  return file.read(trailer.data(), std::ssize(trailer)) && trailer == trailerFor(checksum);
}

}  // namespace

void writeCheckpoint(std::ostream& stream, const Checkpoint& checkpoint) {
  const auto write = [&](std::ostream& sink) {
    sink << checkpointMark << checkpointFormat << '\n';
    cereal::PortableBinaryOutputArchive archive(sink);
    transfer(archive, const_cast<Checkpoint&>(checkpoint), checkpointFormat);  // which only reads it
  };
  const std::uint32_t checksum = checksumOf(write, &stream);
  stream << trailerFor(checksum);
}

void keepOnlyTheProcess(Checkpoint& checkpoint) {
  forEachSegment(checkpoint, [](engine::Segment& segment) {
    if (segment.snapshot) segment.snapshot->dropPools();
  });
}

Checkpoint readCheckpoint(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(fmt::format("cannot read the checkpoint '{}': {}", path.string(), std::strerror(errno)));
  std::error_code noSize;
  const std::uint64_t size = std::filesystem::file_size(path, noSize);
  return parseCheckpoint(file, noSize ? 0 : size, path);
}

Checkpoint parseCheckpoint(std::istream& file, std::uint64_t size, const std::filesystem::path& path) {
  const auto damaged = [&] {
    return InputError(fmt::format("the checkpoint '{}' is damaged; restore it from a copy, or start again with --force",
                                  path.string()));
  };
  std::string line;
  if (!isWhole(file, size) || !std::getline(file.seekg(0), line) || !line.starts_with(checkpointMark)) throw damaged();
  const std::string named = line.substr(checkpointMark.size());
  const u64 format = parseCount(named).value_or(0);
  if (format < 1 || format > checkpointFormat) {
    throw InputError(fmt::format("{}: this release reads checkpoint formats up to {}, not {}", path.string(),
                                 checkpointFormat, quote(named)));
  }
  Checkpoint checkpoint;
  try {
    BoundedInput archive(file, size);
    transfer(archive, checkpoint, format);
  } catch (const cereal::Exception&) {
    throw damaged();
  }
  if (format < 7) checkpoint.rateReading = rateReadingOfRelease(readRecord(checkpoint.record, path.string()).version);
  return checkpoint;
}

}  // namespace coevo
