#include "console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <iostream>

#include "support/table_csv.hpp"

namespace coevo::app {
namespace {

constexpr std::string_view wipeLine = "\r\033[K";

std::string duration(double seconds) {
  if (seconds < 100) return fmt::format("{:.0f} s", std::ceil(seconds));
  if (seconds < 6000) return fmt::format("{:.0f} min", seconds / 60);
  return fmt::format("{:.3g} h", seconds / 3600);
}

}  // namespace

void printTable(const Table& table, void (*write)(std::ostream&, const Table&)) {
  write(std::cout, table);
  printText("");
}

void printRows(const Table& table) {
  printTable(table, [](std::ostream& stream, const Table& some) {
    for (const auto& row : some.rows) writeCsvRow(stream, row);
  });
}

void printText(const std::string& text) {
  std::cout << text;
  if (!std::cout.flush())
    throw std::runtime_error(fmt::format("cannot write to standard output: {}", std::strerror(errno)));
}

void printNote(const std::string& note) { std::cerr << note << '\n'; }

void printWhereResultsAre(const std::filesystem::path& folder) {
  printNote("\nResults are in " + folder.string());
  const std::filesystem::path page = folder / "report.html";
  if (std::error_code absent; std::filesystem::exists(page, absent)) printNote("Report: " + page.string());
}

void ProgressBar::wipe() {
  if (drawn_) std::cerr << wipeLine;
  drawn_ = false;
}

void ProgressBar::show(double share) {
  if (isatty(STDERR_FILENO) == 0) return;
  constexpr int width = 30;
  share = std::clamp(share, 0.0, 1.0);
  const std::string left = share > 0 ? duration(clock_.seconds() * (1 - share) / share) + " left" : "starting";
  std::cerr << fmt::format("{}[{:<{}}] {:3.0f}%  {}", wipeLine, std::string(std::lround(share * width), '#'), width,
                           100 * share, left);
  drawn_ = true;
}

}  // namespace coevo::app
