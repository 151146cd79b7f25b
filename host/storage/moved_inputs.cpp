// Finds the input files of a record again.
#include "storage/record.hpp"
#include "support/files.hpp"

namespace coevo {

Options optionsToRepeat(const Record& record, const std::filesystem::path& folder) {
  Options options = record.options;
  for (const Option* option : optionsIn(Form::Record)) {
    if (option->checksum == nullptr) continue;
    std::filesystem::path& file = options.*std::get<PathMember>(option->member);
    if (file.empty() || file == standardInput) continue;
    const std::filesystem::path name = file.filename();
    const auto absolute = record.absolutePaths.find(option);
    const std::filesystem::path likeliest = absolute != record.absolutePaths.end() ? absolute->second : folder / name;
    // The checksum guards against a namesake.
    for (const std::filesystem::path& place : {likeliest, file, folder / name, folder / ".." / name}) {
      if (std::error_code absent; !std::filesystem::exists(place, absent)) continue;
      file = place;
      break;
    }
  }
  return options;
}

}  // namespace coevo
