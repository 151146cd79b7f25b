// Finds the input files of a record again.
#include "study/record.hpp"

namespace coevo {

Options optionsToRepeat(const Record& record, const std::filesystem::path& folder) {
  Options options = record.options;
  // The checksum guards against a namesake.
  const auto find = [&](std::filesystem::path& file, const std::filesystem::path& absolute) {
    if (file.empty() || file == standardInput) return;
    const std::filesystem::path name = file.filename();
    for (const std::filesystem::path& place :
         {absolute.empty() ? folder / name : absolute, file, folder / name, folder / ".." / name}) {
      if (std::error_code absent; !std::filesystem::exists(place, absent)) continue;
      file = place;
      return;
    }
  };
  find(options.network, record.absoluteNetwork);
  find(options.degreeFile, record.absoluteNetwork);
  find(options.states, record.absoluteStates);
  return options;
}

}  // namespace coevo
