// What the first rank and the others say to each other. All run the same program, so none of it is a stored format.
#pragma once

#include <span>

#include "coevo/engine/segment.hpp"
#include "execution/mpi/messenger.hpp"

namespace coevo {

/// A message's first byte. A rank answers a Job with Ready and a Batch with Outcomes, or either with one of the last
/// two.
enum class Subject : char { Job, Batch, Pause, Quit, Ready, Outcomes, BadInput, Failure };

inline Subject subjectOf(const std::string& message) { return static_cast<Subject>(message.at(0)); }
inline std::string textMessage(Subject subject, const std::string& text = "") {
  return static_cast<char>(subject) + text;
}

/// The exception that a rank's answer stands for, or null.
std::exception_ptr failureIn(const Messenger::Message& answer);

std::string jobMessage(const engine::Job& job);

/// A job, with all that it points to.
struct ReceivedJob {
  explicit ReceivedJob(const std::string& message);
  ReceivedJob(const ReceivedJob&) = delete;
  ReceivedJob& operator=(const ReceivedJob&) = delete;

  engine::Job job;
  std::vector<Link> links;
  std::vector<State> states;
  std::vector<LinkKind> linkKinds;
  std::vector<double> weights, attributes;
  std::vector<TableRow> tableRows;
};

std::string segmentsMessage(std::span<engine::Segment* const> segments);

/// Segments that keep their samples, to send them back.
class ReceivedSegments {
 public:
  ReceivedSegments(const std::string& message, std::size_t chains);
  ReceivedSegments(const ReceivedSegments&) = delete;
  ReceivedSegments& operator=(const ReceivedSegments&) = delete;

  std::vector<engine::Segment*> segments();
  std::string outcomesMessage();

 private:
  std::vector<Rules> rules_;
  std::vector<engine::Segment> segments_;
  std::vector<std::vector<u64>> counts_;  ///< by segment, from its first sample on
};

/// Leaves the segments as if they had been run here.
void takeOutcomes(const std::string& message, std::span<engine::Segment* const> segments, std::size_t chains);

}  // namespace coevo
