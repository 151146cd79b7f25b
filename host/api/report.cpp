// report() and reproduce().
#include "report/report.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "coevo/coevo.hpp"
#include "report/page.hpp"
#include "report/paper.hpp"
#include "storage/file_names.hpp"
#include "storage/result_files.hpp"
#include "storage/study_file.hpp"
#include "support/notes.hpp"
#include "support/shipped.hpp"
#include "support/text.hpp"

namespace coevo {
namespace {

constexpr std::int64_t quickNodes = 10'000;

/// In the order of the figures.
std::vector<std::string> studiesFor(const std::vector<std::string>& figures) {
  std::vector<std::string> known;
  std::vector<std::string> studies;
  for (const PaperPanel& panel : paperPanels()) {
    if (std::ranges::count(known, panel.figure) == 0) known.push_back(panel.figure);
    const bool wanted = figures.empty() || std::ranges::count(figures, panel.figure) > 0;
    if (wanted && std::ranges::count(studies, panel.study) == 0) studies.push_back(panel.study);
  }
  for (const std::string& figure : figures) {
    if (std::ranges::count(known, figure) == 0) {
      throw InputError(fmt::format("unknown figure {}; choose from {}", quote(figure), fmt::join(known, ", ")));
    }
  }
  return studies;
}

Options shippedStudy(const std::string& name, Size size, const Options& given) {
  Options study = parseStudy(shippedText("studies", name).value(), name + ".toml");
  if (size == Size::Quick) {
    study.nodes = quickNodes;
    study.runs = (*study.runs + 1) / 2;
  }
  copyOptions(optionsOf(Command::Reproduce), given, study);
  study.out = given.out / name;
  return study;
}

[[noreturn]] void refuseForeignFile(const std::filesystem::path& folder) {
  throw InputError(fmt::format("the report would replace a file of yours in '{}'", folder.string()));
}

}  // namespace

std::filesystem::path report(const std::filesystem::path& folder, const Observer& observer) {
  std::error_code absent;
  if (!std::filesystem::is_directory(folder, absent))
    throw InputError(fmt::format("'{}' is not a folder", folder.string()));
  const ResultFolder locked(folder, observer);
  const bool drawn = std::filesystem::exists(folder / recordFileName, absent)
                         ? drawReport(loadTables(folder), folder, false, observer)
                         : drawPaper(folder, false, observer).has_value();
  if (!drawn) refuseForeignFile(folder);
  return folder / Page::fileName;
}

Table reproduce(const std::vector<std::string>& figures, Size size, const Options& options, const Observer& observer) {
  if (options.out.empty()) throw InputError("reproduce needs a folder for its results");
  const std::vector<std::string> studies = studiesFor(figures);
  const ResultFolder locked(options.out, observer);
  for (const std::string& name : studies) {
    ResultFolder(options.out / name, observer)
        .reserve(fileNamesOf(Command::Run, Options()), options.force || options.resume);
  }

  for (std::size_t i = 0; i < studies.size(); ++i) {
    tell(observer, fmt::format("\nstudy {} of {}: {}", i + 1, studies.size(), studies[i]));
    Observer own = observer;
    own.progress = [&](double share) {
      if (observer.progress) observer.progress((static_cast<double>(i) + share) / static_cast<double>(studies.size()));
    };
    const Options study = shippedStudy(studies[i], size, options);
    const Result result = study.vary.empty() ? run(study, own) : sweep(study, own);
    tell(observer, result.summary.substr(0, result.summary.size() - 1));
  }
  std::optional<Table> errors = drawPaper(options.out, options.force, observer);
  if (!errors) refuseForeignFile(options.out);
  std::erase_if(errors->rows, [&](const auto& row) {
    return !figures.empty() && std::ranges::count(figures, std::get<std::string>(row[0])) == 0;
  });
  return *errors;
}

}  // namespace coevo
