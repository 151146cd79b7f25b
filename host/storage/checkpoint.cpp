#include "storage/checkpoint.hpp"

#include <fmt/format.h>

#include <cereal/types/map.hpp>
#include <cstring>
#include <fstream>

#include "execution/segment_archive.hpp"
#include "support/files.hpp"
#include "support/text.hpp"

namespace cereal {

template <class Archive, int Columns>
void serialize(Archive& archive, Eigen::Matrix<double, Eigen::Dynamic, Columns>& matrix) {
  std::int64_t rows = matrix.rows();
  std::int64_t columns = matrix.cols();
  archive(rows, columns);
  if constexpr (Archive::is_loading::value) matrix.resize(rows, columns);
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

template <class Archive>
void serialize(Archive& archive, Checkpoint& checkpoint) {
  RunProgress& run = checkpoint.run;
  archive(checkpoint.record, checkpoint.seconds);
  archive(run.begun, run.open, run.totals.sums, run.totals.runs, run.totals.events, run.totals.directEvents, run.series,
          run.networks);
  archive(checkpoint.sweep.points, checkpoint.sweep.carried);
}

namespace {

constexpr std::string_view checkpointMark = "coevo checkpoint ";
constexpr std::string_view checkpointFormat = "2";
constexpr std::string_view formatWithoutPools = "1";

/// What format 2 has after the whole of format 1.
template <class Archive>
void transferPools(Archive& archive, Checkpoint& checkpoint) {
  archive(checkpoint.run.totals.poolEvents);
  for (RunProgress::Open& open : checkpoint.run.open) transferPools(archive, open.segment);
  for (auto& [place, point] : checkpoint.sweep.points) {
    for (engine::Segment& segment : point.segments) transferPools(archive, segment);
  }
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
    archive(checkpoint);
    transferPools(archive, const_cast<Checkpoint&>(checkpoint));  // which only reads it
  };
  const std::uint32_t checksum = checksumOf(write, &stream);
  stream << trailerFor(checksum);
}

Checkpoint readCheckpoint(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(fmt::format("cannot read the checkpoint '{}': {}", path.string(), std::strerror(errno)));
  const auto damaged = [&] {
    return InputError(fmt::format("the checkpoint '{}' is damaged; restore it from a copy, or start again with --force",
                                  path.string()));
  };
  std::error_code noSize;
  const std::uint64_t size = std::filesystem::file_size(path, noSize);
  std::string line;
  if (noSize || !isWhole(file, size) || !std::getline(file.seekg(0), line) || !line.starts_with(checkpointMark))
    throw damaged();
  const std::string format = line.substr(checkpointMark.size());
  if (format != checkpointFormat && format != formatWithoutPools) {
    throw InputError(fmt::format("{}: this release reads checkpoint formats up to {}, not {}", path.string(),
                                 checkpointFormat, quote(format)));
  }
  Checkpoint checkpoint;
  try {
    cereal::PortableBinaryInputArchive archive(file);
    archive(checkpoint);
    if (format != formatWithoutPools) transferPools(archive, checkpoint);
  } catch (const cereal::Exception&) {
    throw damaged();
  }
  return checkpoint;
}

}  // namespace coevo
