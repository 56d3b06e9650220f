#pragma once

#include <algorithm>

#include "onefifth/bit_string.hpp"
#include "onefifth/mutation/listed_flips.hpp"
#include "onefifth/random/generator.hpp"

namespace onefifth {

// Flips exactly `count` distinct bits, in O(count) (Floyd's sampling).
class DistinctFlips {
 public:
  ONEFIFTH_INLINE ListedFlips draw(Position n, Position count, Generator& random, Patch& patch) {
    if (count == 1) {
      patch.resize(1);
      patch[0] = random.below(n);
    } else {
      draw_several(n, count, random, patch);
    }
    return ListedFlips(patch);
  }

 private:
  [[gnu::noinline]] void draw_several(Position n, Position count, Generator& random, Patch& patch) {
    if (ONEFIFTH_RARELY(taken_.size() != n)) taken_ = BitString(n);
    patch.resize(std::min(count, n));
    auto last = n - static_cast<Position>(patch.size());
    for (Position& i : patch) {
      const Position drawn = random.below(last + 1);
      i = taken_[drawn] ? last : drawn;
      taken_.flip(i);
      ++last;
    }
    taken_.flip(patch);
  }

  BitString taken_;  // all zeros between calls
};

}  // namespace onefifth
