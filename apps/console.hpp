// Tables go to standard output, and everything else to standard error.
#pragma once

#include <utility>

#include "coevo/coevo.hpp"
#include "signals.hpp"
#include "support/stopwatch.hpp"

namespace coevo::app {

/// Throws std::runtime_error if standard output does not take it all.
void printTable(const Table& table, void (*write)(std::ostream&, const Table&) = writeCsv);

/// Likewise, with no header.
void printRows(const Table& table);

/// Likewise.
void printText(const std::string& text);

void printNote(const std::string& note);

/// Ends with the report's path.
void printWhereResultsAre(const std::filesystem::path& folder);

/// One line that is redrawn in place, and wiped at the end. It draws nothing unless on a terminal.
class ProgressBar {
 public:
  ProgressBar() = default;
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar() { wipe(); }

  void show(double share);
  void wipe();

 private:
  Stopwatch clock_;
  bool drawn_ = false;
};

/// Gives work(observer), where the observer prints notes and outcomes, draws a bar and passes Ctrl-C on.
template <class Work>
auto withProgress(const Work& work) {
  ProgressBar bar;
  const auto note = [&](const std::string& text) {
    bar.wipe();
    printNote(text);
  };
  bool hasHeader = false;
  const auto outcomes = [&](const Table& some) {
    bar.wipe();
    if (std::exchange(hasHeader, true)) return printRows(some);
    printTable(some);
  };
  return work(Observer{note, [&](double share) { bar.show(share); }, wasInterrupted, outcomes});
}

}  // namespace coevo::app
