// One source for all widths. CMake compiles it once for each, under the name ONEFIFTH_KERNEL.
//
// With h(x) = 1 - e^-x, and B = h(n rate) when resampling and 1 otherwise:
//
//   h(level rate) / B  <=  P(worse)  <=  P(worse or better)  <=  (h(level rate) + rate) / B
//
// So a uniform draw below the left side is a worse offspring, and one above the right side is an
// equal one. Both are multiplied out, to need no division.
#include "onefifth/engines/chain/lanes.hpp"

#include "onefifth/random/xoshiro.hpp"
#include "vector.hpp"

namespace onefifth {
namespace {

ONEFIFTH_INLINE Reals hit_odds(Reals x) {
  return x *
         (kHit[0] + x * (kHit[1] + x * (kHit[2] + x * (kHit[3] + x * (kHit[4] + x * kHit[5])))));
}

ONEFIFTH_INLINE Reals uniform(Lanes& lanes, std::size_t first) {
  const auto word = [&](std::size_t i) -> Words& {
    return reinterpret_cast<Words&>(lanes.state[i][first]);
  };
  Words a = word(0), b = word(1), c = word(2), d = word(3);
  const Words bits = xoshiro(a, b, c, d);
  word(0) = a, word(1) = b, word(2) = c, word(3) = d;
  return reinterpret_cast<Reals>((bits >> 12U) | 0x3ff0000000000000U) - 1.0;
}

template <bool kResample>
ONEFIFTH_INLINE std::uint32_t step_vector(Lanes& lanes, std::size_t first, const LaneRule& rule) {
  const auto at = [&](double* column) -> Reals& { return reinterpret_cast<Reals&>(column[first]); };
  const Reals rate = at(lanes.rate);
  const Reals draw = uniform(lanes, first);
  at(lanes.draw) = draw;

  const Reals prefix = hit_odds(at(lanes.level) * rate);
  Reals scaled = draw + draw * prefix;
  Reals low = prefix;
  Reals high = prefix + rate * (prefix + 1.0);
  if constexpr (kResample) {
    const Reals whole = hit_odds(rule.n * rate);
    scaled *= whole;
    low += low * whole;
    high += high * whole;
  }
  constexpr double kMargin = (kResample ? 2 : 1) * kHitError;
  low *= 1 - kMargin;
  high *= 1 + kMargin;

  const Reals zero{};
  Reals next = rate * (scaled < low ? zero + rule.after_worse : zero + rule.after_equal);
  next = next < rule.max_rate ? next : zero + rule.max_rate;
  at(lanes.previous_rate) = rate;
  at(lanes.rate) = next > rule.min_rate ? next : zero + rule.min_rate;
  return between(low, scaled, high);
}

template <bool kResample>
LaneStop step_until_undecided(Lanes& lanes, const LaneRule rule, std::size_t live,
                              std::int64_t max_steps) {
  const std::uint32_t live_bits = ~0U >> (kLanes - live);
  LaneStop stop{0, 0};
  while (stop.undecided == 0 && stop.steps < max_steps) {
    for (std::size_t first = 0; first < live; first += kWidth) {
      stop.undecided |= step_vector<kResample>(lanes, first, rule) << first;
    }
    stop.undecided &= live_bits;
    ++stop.steps;
  }
  return stop;
}

}  // namespace

LaneStop ONEFIFTH_KERNEL(Lanes& lanes, const LaneRule& rule, std::size_t live,
                         std::int64_t max_steps) {
  return rule.resample ? step_until_undecided<true>(lanes, rule, live, max_steps)
                       : step_until_undecided<false>(lanes, rule, live, max_steps);
}

}  // namespace onefifth
