#include "engine/cluster/message.hpp"

#include <cstring>
#include <stdexcept>

namespace episweep {
namespace {

std::size_t words_for(std::size_t bytes) {
  return (bytes + sizeof(std::uint64_t) - 1) / sizeof(std::uint64_t);
}

}  // namespace

Message& Message::append(const void* data, std::size_t bytes) {
  const std::size_t end = words_.size();
  words_.resize(end + words_for(bytes));
  if (bytes > 0) std::memcpy(&words_[end], data, bytes);
  return *this;
}

void Message::extract(void* data, std::size_t bytes) {
  if (words_for(bytes) > words_.size() - taken_) throw std::logic_error("a message ends early");
  if (bytes > 0) std::memcpy(data, &words_[taken_], bytes);
  taken_ += words_for(bytes);
}

}  // namespace episweep
