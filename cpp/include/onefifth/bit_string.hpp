#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "onefifth/random/generator.hpp"

namespace onefifth {

using Position = std::uint32_t;

// An offspring, as the distinct positions in which it differs from its parent.
using Patch = std::vector<Position>;

// 64 bits to a word. The bits past the end are zero, and there is at least one of them.
class BitString {
 public:
  BitString() = default;
  explicit BitString(Position n) : n_(n), words_((n / 64) + 1) {}

  static BitString uniform(Position n, Generator& random) {
    BitString x(n);
    for (auto& word : x.words_) word = random.bits();
    x.words_.back() &= mask(n) - 1;
    return x;
  }

  [[nodiscard]] Position size() const { return n_; }
  bool operator[](std::size_t i) const { return ((words_[i / 64] >> (i % 64)) & 1U) != 0; }

  [[nodiscard]] std::string bytes() const {
    return {reinterpret_cast<const char*>(words_.data()), 8 * words_.size()};
  }

  void flip(Position i) { words_[i / 64] ^= mask(i); }
  void flip_if(Position i, bool so) { words_[i / 64] ^= std::uint64_t{so} << (i % 64); }
  void flip(const Patch& patch) {
    for (const Position i : patch) flip(i);
  }

  void fill_prefix(Position length) {
    std::fill_n(words_.begin(), length / 64, ~std::uint64_t{0});
    words_[length / 64] |= mask(length) - 1;
  }

  [[nodiscard]] Position count_ones() const {
    int ones = 0;
    for (const auto word : words_) ones += __builtin_popcountll(word);
    return static_cast<Position>(ones);
  }

  // The first `known` bits must be ones.
  [[nodiscard]] Position leading_ones(Position known = 0) const {
    Position word = known / 64;
    while (~words_[word] == 0) ++word;
    return (64 * word) + static_cast<Position>(__builtin_ctzll(~words_[word]));
  }

 private:
  static std::uint64_t mask(Position i) { return std::uint64_t{1} << (i % 64); }

  Position n_ = 0;
  std::vector<std::uint64_t> words_;
};

}  // namespace onefifth
