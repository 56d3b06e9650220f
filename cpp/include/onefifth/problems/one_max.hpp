#pragma once

#include <cstdint>

#include "onefifth/problems/problem.hpp"

namespace onefifth {

struct OneMax : Memoryless {
  using Fitness = std::int64_t;
  using Memoryless::Memoryless;

  static Fitness evaluate(const BitString& x) { return x.count_ones(); }

  template <class Flips>
  static Fitness price(const BitString& x, Fitness ones, Flips& flips) {
    for (const Position i : flips.all()) ones += change(x, i);
    return ones;
  }
};

}  // namespace onefifth
