#pragma once

// A site's neighbours in uniformly random order, shuffled only as far as they are read.
//
// The first of them to have some property is uniformly random among those that have it. So one
// order lets every lane choose "a random zombie" or "a random vacancy" from a different set.
// Both classes are the Fisher-Yates shuffle of 0 .. degree - 1.

#include <cstdint>
#include <numeric>
#include <vector>

#include "engine/random/chance.hpp"
#include "engine/random/philox.hpp"

namespace episweep {

/// For a few neighbours: the list is the nibbles of one integer.
class ShortOrder {
 public:
  /// 64 random bits make each of the 14! orders equally likely to within 2^-27.
  static constexpr std::uint32_t max_degree = 14;

  ShortOrder(std::uint32_t degree, std::uint64_t bits) : left_(degree), fraction_(bits) {}

  bool done() const { return left_ == 0; }

  std::uint32_t next() {
    __extension__ using Product = unsigned __int128;
    const Product product = Product{fraction_} * std::uint64_t{left_--};
    fraction_ = static_cast<std::uint64_t>(product);
    const auto shift = 4 * static_cast<unsigned>(product >> 64);
    const std::uint64_t chosen = list_ >> shift & 15;
    list_ = (list_ ^ ((list_ & 15) ^ chosen) << shift) >> 4;
    return static_cast<std::uint32_t>(chosen);
  }

 private:
  std::uint32_t left_;
  std::uint64_t fraction_;
  std::uint64_t list_ = 0xfedc'ba98'7654'3210;
};

/// For any number. Choices 2n and 2n + 1 read part n of the address. One object serves site after
/// site, and starting again costs only as much as was read.
class LongOrder {
 public:
  void start(std::uint32_t degree, ReplicaKey key, Address address) {
    for (const std::uint32_t place : disturbed_) list_[place] = place;
    disturbed_.clear();
    if (list_.size() < degree) {
      list_.resize(degree);
      std::iota(list_.begin(), list_.end(), 0U);
    }
    degree_ = degree;
    key_ = key;
    address_ = address;
  }

  bool done() const { return disturbed_.size() == degree_; }

  std::uint32_t next() {
    const auto read = static_cast<std::uint32_t>(disturbed_.size());
    if (read % 2 == 0) {
      address_.part = read / 2 % (1U << 24);
      block_ = draw_block(key_, address_);
    }
    const std::size_t word = read % 2 == 0 ? 0 : 2;
    const std::uint32_t place = read + pick(block_[word], block_[word + 1], degree_ - read).index;
    const std::uint32_t chosen = list_[place];
    list_[place] = list_[read];
    disturbed_.push_back(place);
    return chosen;
  }

 private:
  std::uint32_t degree_ = 0;
  ReplicaKey key_;
  Address address_{};
  Block block_{};
  std::vector<std::uint32_t> list_;
  std::vector<std::uint32_t> disturbed_;
};

}  // namespace episweep
