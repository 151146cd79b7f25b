// Says in a line what network a text was read as, so that a test can list many texts.
#pragma once

#include <fmt/format.h>

#include <set>

#include "network/network.hpp"
#include "support/fixtures.hpp"

namespace coevo::test {

/// Its links such as "a-b", and its isolated nodes, in alphabetical order.
inline std::string sketchOf(const Network& network) {
  std::set<std::string> items;
  for (const Link link : network.links) {
    const auto [first, second] = std::minmax(network.labels[link.first], network.labels[link.second]);
    items.insert(fmt::format("{}-{}", first, second));
  }
  const std::vector<u32> degrees = degreesOf(network);
  for (std::size_t node = 0; node < degrees.size(); ++node) {
    if (degrees[node] == 0) items.insert(network.labels[node]);
  }
  return fmt::format("{}", fmt::join(items, " "));
}

/// What the user says beside the text.
struct Told {
  std::string file = "f";
  std::vector<std::string> columns = {};
  std::string format = {};
  std::vector<std::string> assume = {};
};

inline Network networkOf(const std::string& bytes, const Told& told = {}) {
  NetworkSource source{
      .file = told.file, .columns = told.columns, .memory = 1 << 27, .assumed = assumptionsNamed(told.assume)};
  if (!told.format.empty()) source.format = formatNamed(told.format);
  return parseNetwork(decodeText(bytes, told.file, source.memory), source);
}

/// The sketch, or the error.
inline std::string readingOf(const std::string& bytes, const Told& told = {}) {
  try {
    return sketchOf(networkOf(bytes, told));
  } catch (const InputError& error) {
    return std::string("refused: ") + error.what();
  }
}

inline void expectAllRead(const std::string& sketch, const std::vector<std::string>& texts, const Told& told = {}) {
  for (const std::string& text : texts) EXPECT_EQ(readingOf(text, told), sketch) << text;
}

inline void expectAllRefused(const std::string& cause, const std::vector<std::string>& texts, const Told& told = {}) {
  for (const std::string& text : texts) {
    EXPECT_THAT(readingOf(text, told), testing::AllOf(testing::StartsWith("refused: "), testing::HasSubstr(cause)))
        << text;
  }
}

}  // namespace coevo::test
