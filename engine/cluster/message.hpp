#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

namespace episweep {

template <class T>
concept Plain = std::is_trivially_copyable_v<T>;

/// Values on their way to another rank, taken out in the order in which they were put in.
/// All ranks run the same program on the same kind of machine, so the bytes go as they are.
class Message {
 public:
  Message() = default;
  explicit Message(std::vector<std::uint64_t> words) : words_(std::move(words)) {}

  template <Plain T>
  Message& put(const T& value) {
    return append(&value, sizeof value);
  }

  template <Plain T>
  Message& put_list(std::span<const T> values) {
    return put(values.size()).append(values.data(), values.size_bytes());
  }

  Message& put_text(std::string_view text) { return put_list<char>(text); }

  template <Plain T>
  T take() {
    T value{};
    extract(&value, sizeof value);
    return value;
  }

  template <Plain T>
  std::vector<T> take_list() {
    std::vector<T> values(take<std::size_t>());
    extract(values.data(), values.size() * sizeof(T));
    return values;
  }

  std::string take_text() {
    const std::vector<char> letters = take_list<char>();
    return {letters.begin(), letters.end()};
  }

  bool exhausted() const { return taken_ == words_.size(); }
  std::span<const std::uint64_t> words() const { return words_; }

 private:
  Message& append(const void* data, std::size_t bytes);
  void extract(void* data, std::size_t bytes);

  std::vector<std::uint64_t> words_;
  std::size_t taken_ = 0;
};

}  // namespace episweep
