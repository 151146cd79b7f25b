// Reads what cereal's portable archive wrote, but takes no list's length on trust: a list that is longer than the whole
// file is refused before any memory is taken for it.
#pragma once

#include <cereal/archives/portable_binary.hpp>

namespace coevo {

class BoundedInput : public cereal::InputArchive<BoundedInput, cereal::AllowEmptyClassElision> {
 public:
  BoundedInput(std::istream& stream, std::uint64_t bytes) : InputArchive(this), portable(stream), bytes_(bytes) {}

  /// Of items that take a byte or more.
  void expect(std::uint64_t items) const {
    if (items > bytes_) throw cereal::Exception("a list is longer than its file");
  }

  cereal::PortableBinaryInputArchive portable;

 private:
  std::uint64_t bytes_;
};

template <class Number>
std::enable_if_t<std::is_arithmetic_v<Number>> load(BoundedInput& input, Number& number) {
  std::conditional_t<std::is_same_v<Number, bool>, std::uint8_t, Number> stored{};
  input.portable(stored);
  number = static_cast<Number>(stored);
}

template <class Item>
void load(BoundedInput& input, cereal::BinaryData<Item>& data) {
  input.portable(data);
}

template <class Size>
void load(BoundedInput& input, cereal::SizeTag<Size>& tag) {
  input(tag.size);
  input.expect(tag.size);
}

template <class Value>
void load(BoundedInput& input, cereal::NameValuePair<Value>& pair) {
  input(pair.value);
}

}  // namespace coevo

template <>
struct cereal::traits::detail::get_output_from_input<coevo::BoundedInput> {
  using type = cereal::PortableBinaryOutputArchive;  // NOLINT(readability-identifier-naming): cereal's name
};
