// What goes into a run, and what comes out.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <vector>

#include "onefifth/bit_string.hpp"

namespace onefifth {

using Count = std::int64_t;
inline constexpr Count kNoBudget = std::numeric_limits<Count>::max();

template <class Fitness>
struct Settings {
  std::optional<Fitness> target;
  Count budget = kNoBudget;
  std::optional<BitString> start = std::nullopt;  // uniform if absent
  bool trace = false;

  [[nodiscard]] bool reached_by(const Fitness& fitness) const {
    return target && !(fitness < *target);
  }
};

template <class Fitness>
struct Improvement {
  Count evaluations;
  Fitness fitness;
  double rate;
};

template <class Fitness>
struct Result {
  BitString x;
  Fitness fitness{};
  Count evaluations = 0;
  bool solved = false;
  double rate = 0;
  std::vector<Improvement<Fitness>> trace;
};

}  // namespace onefifth
