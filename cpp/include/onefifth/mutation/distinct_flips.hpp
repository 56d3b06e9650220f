#pragma once

#include "onefifth/bit_string.hpp"
#include "onefifth/mutation/listed_flips.hpp"
#include "onefifth/random/generator.hpp"

namespace onefifth {

// Flips exactly `count` distinct bits, in O(count) (Floyd's sampling).
class DistinctFlips {
 public:
  ListedFlips draw(Position n, Position count, Generator& random, Patch& patch) {
    patch.clear();
    if (count == 1) {
      const Position drawn = random.below(n);
      patch.push_back(drawn);
      return ListedFlips(patch);
    }
    if (ONEFIFTH_RARELY(taken_.size() != n)) taken_ = BitString(n);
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
