#include "network/labels.hpp"

#include <utf8proc.h>

#include <algorithm>
#include <array>
#include <bit>
#include <memory>
#include <utility>

#include "support/machine.hpp"

namespace coevo {
namespace {

/// The label in its one spelling. `storage` holds it if that differs.
std::string_view canonical(std::string_view label, std::string& storage) {
  unsigned char highest = 0;
  for (const unsigned char byte : label) highest = std::max(highest, byte);
  if (highest < 0x80) return label;
  constexpr std::string_view noBreakSpace = "\xC2\xA0";
  while (label.starts_with(noBreakSpace)) label.remove_prefix(2);
  while (label.ends_with(noBreakSpace)) label.remove_suffix(2);
  if (highest < 0xCC) return label;  // nothing below U+0300 combines
  utf8proc_uint8_t* composed = nullptr;
  const utf8proc_ssize_t length =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(label.data()), std::ssize(label), &composed,
                   static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE));
  const std::unique_ptr<utf8proc_uint8_t, void (*)(void*)> owner(composed, std::free);
  if (length == UTF8PROC_ERROR_NOMEM) throw std::bad_alloc();
  return length < 0 ? label : storage.assign(composed, composed + length);
}

/// Lengthens a table that is read at random.
template <class Item>
void regrow(std::vector<Item>& table, std::size_t size, Item filler) {
  table.reserve(size);
  preferHugePages(table.data(), size * sizeof(Item));
  table.resize(size, filler);
}

}  // namespace

u32 smallNumberIn(std::string_view label) {
  if (label.empty() || label.size() > 9 || (label[0] == '0' && label.size() > 1)) return none;
  u32 value = 0;
  for (const char digit : label) {
    if (digit < '0' || digit > '9') return none;
    value = 10 * value + (digit - '0');
  }
  return value;
}

Labels::Labels(const std::vector<std::string>& labels) {
  for (const std::string& label : labels) add(label);
}

Labels::Cell Labels::keyOf(std::string_view label) {
  Cell key{0, static_cast<u32>(label.size())};
  if (label.size() > sizeof key.word) return {std::hash<std::string_view>()(label), key.length};
  for (const unsigned char byte : label) key.word = key.word << 8 | byte;
  return key;
}

std::size_t Labels::home(const Cell& key) const {
  const u64 mixed = key.word * 0x9E3779B97F4A7C15;
  return (mixed ^ mixed >> 32) * 0xD6E8FEB86659FD93 >> (64 - std::countr_zero(cells_.size()));
}

std::size_t Labels::search(const Cell& key, std::string_view label) const {
  for (std::size_t at = home(key);; at = (at + 1) & (cells_.size() - 1)) {
    const Cell& cell = cells_[at];
    if (cell.number == none) return at;
    if (cell.word != key.word || cell.length != key.length) continue;
    if (key.length <= sizeof key.word || names_[cell.number] == label) return at;
  }
}

void Labels::grow() {
  const std::vector<Cell> smaller = std::exchange(cells_, {});
  regrow(cells_, 2 * smaller.size(), {});
  for (const Cell& cell : smaller) {
    if (cell.number == none) continue;
    std::size_t at = home(cell);
    while (cells_[at].number != none) at = (at + 1) & (cells_.size() - 1);
    cells_[at] = cell;
  }
}

u32 Labels::find(std::string_view label) const {
  std::string storage;
  label = canonical(label, storage);
  return cells_[search(keyOf(label), label)].number;
}

u32 Labels::add(std::string_view label) {
  std::string storage;
  label = canonical(label, storage);
  if (2 * names_.size() > cells_.size()) grow();
  const Cell key = keyOf(label);
  Cell& cell = cells_[search(key, label)];
  if (cell.number == none) {
    cell = {key.word, key.length, static_cast<u32>(names_.size())};
    names_.emplace_back(label);
  }
  return cell.number;
}

void Labels::add(std::span<const std::string_view> labels, u32* numbers) {
  if (byValue_.size() < 4 * names_.size()) regrow(byValue_, 8 * names_.size(), none);
  std::array<u32, batch> values{};
  for (std::size_t i = 0; i < labels.size(); ++i) {
    values[i] = smallNumberIn(labels[i]);
    if (values[i] < byValue_.size()) __builtin_prefetch(&byValue_[values[i]]);
  }
  for (std::size_t i = 0; i < labels.size(); ++i) {
    numbers[i] = values[i] < byValue_.size() ? byValue_[values[i]] : none;
    if (numbers[i] == none) __builtin_prefetch(&cells_[home(keyOf(labels[i]))]);
  }
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (numbers[i] != none || labels[i].size() <= sizeof(u64)) continue;
    const u32 likely = cells_[home(keyOf(labels[i]))].number;
    if (likely != none) __builtin_prefetch(&names_[likely]);
  }
  for (std::size_t i = 0; i < labels.size(); ++i) {
    if (numbers[i] != none) continue;
    numbers[i] = add(labels[i]);
    if (values[i] < byValue_.size()) byValue_[values[i]] = numbers[i];
  }
}

}  // namespace coevo
