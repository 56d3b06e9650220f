#pragma once

#include "onefifth/bit_string.hpp"
#include "onefifth/mutation/listed_flips.hpp"
#include "onefifth/random/generator.hpp"

namespace onefifth {

// Flips exactly `count` distinct bits, in O(count) (Floyd's sampling).
class DistinctFlips {
 public:
  explicit DistinctFlips(Position n) : taken_(n) {}

  ListedFlips draw(Position count, Generator& random, Patch& patch) {
    const Position n = taken_.size();
    patch.clear();
    if (count == 1) {
      const Position drawn = random.below(n);
      patch.push_back(drawn);
      return ListedFlips(patch);
    }
    for (Position last = n - count; last < n; ++last) {
      const Position drawn = random.below(last + 1);
      patch.push_back(taken_[drawn] ? last : drawn);
      taken_.flip(patch.back());
    }
    taken_.flip(patch);
    return ListedFlips(patch);
  }

 private:
  BitString taken_;  // all zeros between calls
};

}  // namespace onefifth
