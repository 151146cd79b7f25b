// Small helpers for reading users' text and quoting it back.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace coevo {

/// A file's bytes. `role` names it in errors, such as "network file".
std::string readFile(const std::filesystem::path& path, std::string_view role);

/// Throws std::runtime_error with the system's reason.
void writeFile(const std::filesystem::path& path, const std::function<void(std::ostream&)>& write);
void writeFile(const std::filesystem::path& path, std::string_view text);

/// The text after any UTF-8 byte-order mark. Throws InputError, beginning with `place`, if it is not text.
std::string_view plainText(std::string_view bytes, std::string_view place);

std::string_view trim(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);

/// The number that is the whole of `text`, if it is one.
std::optional<double> parseNumber(std::string_view text);

/// In quotes, shortened, and with control characters made harmless to a terminal.
std::string quote(std::string_view text);

/// " (did you mean 'nearest'?)", or nothing if no valid name is near.
std::string suggestion(std::string_view name, const std::vector<std::string>& valid);

/// "unknown <kind> 'name'", with the nearest valid name and the list of all.
std::string unknownName(std::string_view kind, std::string_view name, const std::vector<std::string>& valid);

/// Whether it is a letter followed by letters, digits and characters of `extra`.
bool isName(std::string_view text, std::string_view extra);

}  // namespace coevo
