// report.html, and the figures' files beside it.
#pragma once

#include <filesystem>

#include "coevo/api/observer.hpp"
#include "coevo/api/results.hpp"
#include "report/figure.hpp"

namespace coevo {

/// Everything that it is given is plain text, and stays so.
class Page {
 public:
  static constexpr std::string_view fileName = "report.html";

  explicit Page(std::string title) : title_(std::move(title)) {}

  void heading(std::string_view text);
  void paragraph(std::string_view text);
  void code(std::string_view text);
  void table(const Table& table);
  void link(std::string_view relativePath, std::string_view text);
  /// Here, each under the heading of its section. Call it once.
  void figures(std::vector<Figure> figures);

  /// Writes the page and the folder `figures`, in place of an earlier report's. Other files are replaced only by
  /// `force`; otherwise nothing is written, the observer is told, and it gives false. Throws std::runtime_error.
  bool publish(const std::filesystem::path& folder, bool force, const Observer& observer) const;

 private:
  std::string html(const std::filesystem::path& drawnIn, bool drawn) const;

  std::string title_;
  std::string body_;
  std::vector<Figure> figures_;
  std::size_t figuresAt_ = 0;  ///< in `body_`
};

}  // namespace coevo
