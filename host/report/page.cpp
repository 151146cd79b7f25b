#include "report/page.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "report/gnuplot.hpp"
#include "support/files.hpp"
#include "support/notes.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view noGnuplot =
    "gnuplot was not found, so the figures are not drawn; their data is in the folder 'figures'. Install it (on "
    "Debian: "
    "apt-get install gnuplot-nox), and run 'coevo report' on the result's folder.";

/// The page lists its figures after this, so that a later report knows which files are its to replace.
constexpr std::string_view ownFilesTag = R"(<meta name="coevo-figures" content=")";

constexpr std::string_view styleSheet = R"(
body { font: 15px/1.45 system-ui, sans-serif; color: #111; background: #fff; max-width: 1380px; margin: 2em auto; padding: 0 1.5em }
h2 { margin: 1.6em 0 .5em; border-bottom: 1px solid #ccc }
h1, h2, p, figcaption { overflow-wrap: anywhere }
p { max-width: 60em }
pre { background: #f4f4f4; padding: .7em; white-space: pre-wrap; overflow-wrap: anywhere }
.table { overflow-x: auto; margin: .8em 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .15em .9em; text-align: left; border-bottom: 1px solid #ddd }
.figures { display: grid; grid-template-columns: repeat(auto-fill, minmax(min(100%, 400px), 1fr)); gap: 1.5em }
figure { margin: 0; break-inside: avoid }
figcaption { font-size: 13px; color: #333 }
svg { width: 100%; max-width: 560px; height: auto }
)";

std::string escaped(std::string_view text) {
  std::string result;
  for (const char c : text) {
    const bool special = std::string_view("&<>\"'").find(c) != std::string_view::npos;
    result += special ? fmt::format("&#{};", static_cast<int>(c)) : std::string(1, c);
  }
  return result;
}

std::string shownCell(const Table::Cell& cell) {
  if (const auto* text = std::get_if<std::string>(&cell)) return escaped(*text);
  if (const auto* count = std::get_if<std::uint64_t>(&cell)) return std::to_string(*count);
  return std::isnan(std::get<double>(cell)) ? "n/a" : fmt::format("{:.6g}", std::get<double>(cell));
}

std::vector<std::string> filesOf(std::string_view figure) {
  return {fmt::format("figures/{}.csv", figure), fmt::format("figures/{}.gp", figure),
          fmt::format("figures/{}.svg", figure)};
}

/// Those of the report that the folder holds, if it does.
std::set<std::string> earlierFiles(const fs::path& folder) {
  if (std::error_code absent; !fs::is_regular_file(folder / Page::fileName, absent)) return {};
  const std::string page = readFile(folder / Page::fileName, "earlier report");
  const std::size_t tag = page.find(ownFilesTag);
  if (tag == std::string::npos) return {};
  const std::string_view rest = std::string_view(page).substr(tag + ownFilesTag.size());
  std::set<std::string> files = {std::string(Page::fileName)};
  for (const std::string_view figure : split(rest.substr(0, rest.find('"')), ' ')) {
    if (!isName(fmt::format("a{}", figure), "_-")) continue;
    for (const std::string& file : filesOf(figure)) files.insert(file);
  }
  return files;
}

/// A folder where files are made whole before they take their names.
struct DraftFolder {
  explicit DraftFolder(const fs::path& parent) : path(parent / fmt::format(".report.{}", getpid())) {
    fs::create_directories(path / "figures");
  }
  DraftFolder(const DraftFolder&) = delete;
  DraftFolder& operator=(const DraftFolder&) = delete;
  ~DraftFolder() {
    std::error_code leftOver;
    fs::remove_all(path, leftOver);
  }

  fs::path path;
};

}  // namespace

void Page::heading(std::string_view text) { body_ += fmt::format("<h2>{}</h2>\n", escaped(text)); }
void Page::paragraph(std::string_view text) { body_ += fmt::format("<p>{}</p>\n", escaped(text)); }
void Page::code(std::string_view text) { body_ += fmt::format("<pre>{}</pre>\n", escaped(text)); }

void Page::link(std::string_view relativePath, std::string_view text) {
  body_ += fmt::format("<p><a href=\"./{}\">{}</a></p>\n", escaped(relativePath), escaped(text));
}

void Page::table(const Table& table) {
  body_ += "<div class=\"table\"><table>\n<tr>";
  for (const std::string& column : table.columns) body_ += fmt::format("<th>{}</th>", escaped(column));
  for (const auto& row : table.rows) {
    body_ += "</tr>\n<tr>";
    for (const Table::Cell& cell : row) body_ += fmt::format("<td>{}</td>", shownCell(cell));
  }
  body_ += "</tr>\n</table></div>\n";
}

void Page::figures(std::vector<Figure> figures) {
  figures_ = std::move(figures);
  figuresAt_ = body_.size();
}

std::string Page::html(const fs::path& drawnIn, bool drawn) const {
  std::string names;
  std::string shown = drawn ? "" : fmt::format("<p><strong>{}</strong></p>\n", escaped(noGnuplot));
  for (std::size_t i = 0; i < figures_.size(); ++i) {
    const Figure& figure = figures_[i];
    names += (i == 0 ? "" : " ") + figure.name;
    if (i == 0 || figure.section != figures_[i - 1].section) {
      shown += fmt::format("<h2>{}</h2>\n<div class=\"figures\">\n", escaped(figure.section));
    }
    const std::string svg = drawn ? readFile(drawnIn / (figure.name + ".svg"), "figure") : "";
    shown += fmt::format("<figure>{}<figcaption>{} {}{}<a href=\"figures/{}.csv\">CSV</a></figcaption></figure>\n",
                         svg.substr(std::min(svg.find("<svg"), svg.size())), escaped(figure.caption),
                         drawn || figure.setting.empty() ? "" : escaped(figure.setting) + ". ",
                         drawn ? fmt::format("<a href=\"figures/{}.svg\">SVG</a> ", figure.name) : "", figure.name);
    if (i + 1 == figures_.size() || figure.section != figures_[i + 1].section) shown += "</div>\n";
  }
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n{0}{1}\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, "
      "initial-scale=1\">\n<title>{2}</title>\n<style>{3}</style>\n"
      "</head>\n<body>\n<h1>{2}</h1>\n{4}{5}{6}</body>\n</html>\n",
      ownFilesTag, names, escaped(title_), styleSheet, body_.substr(0, figuresAt_), shown, body_.substr(figuresAt_));
}

bool Page::publish(const fs::path& folder, bool force, const Observer& observer) const {
  std::vector<std::string> files;
  for (const Figure& figure : figures_) std::ranges::copy(filesOf(figure.name), std::back_inserter(files));
  files.emplace_back(fileName);
  std::set<std::string> earlier = earlierFiles(folder);
  for (const std::string& file : files) {
    if (std::error_code absent;
        force || earlier.contains(file) || !fs::exists(fs::symlink_status(folder / file, absent)))
      continue;
    tell(observer, fmt::format("no report is drawn, since '{}' is not coevo's; move it, and run 'coevo report'",
                               (folder / file).string()));
    return false;
  }

  const DraftFolder draft(folder);
  std::vector<std::string> scripts;
  for (const Figure& figure : figures_) {
    writeFile(draft.path / "figures" / (figure.name + ".csv"), figureData(figure));
    writeFile(draft.path / "figures" / scripts.emplace_back(figure.name + ".gp"), plotScript(figure));
  }
  const bool drawn = runGnuplot(draft.path / "figures", scripts);
  if (!drawn) tell(observer, std::string(noGnuplot));
  writeFile(draft.path / fileName, html(draft.path / "figures", drawn));

  fs::create_directories(folder / "figures");
  for (const std::string& file : files) {
    if (!fs::exists(draft.path / file)) continue;
    fs::rename(draft.path / file, folder / file);
    earlier.erase(file);
  }
  for (const std::string& stale : earlier) fs::remove(folder / stale);
  return true;
}

}  // namespace coevo
