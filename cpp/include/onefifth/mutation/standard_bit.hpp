// Standard bit mutation: each bit flips independently with probability `rate`.
#pragma once

#include <cmath>
#include <cstdint>

#include "onefifth/bit_string.hpp"
#include "onefifth/hints.hpp"
#include "onefifth/mutation/listed_flips.hpp"
#include "onefifth/random/generator.hpp"

namespace onefifth {

// 1 / -ln(1 - rate). With E exponential, floor(E * gap_scale(rate)) bits precede the next flip.
ONEFIFTH_INLINE double gap_scale(double rate) {
  if (ONEFIFTH_RARELY(rate > 0x1p-6)) return -1 / std::log1p(-rate);
  // Gregory's series. The first term left out is below 2^-54 of the sum.
  const double square = rate * rate;
  const double low =
      (1.0 / 2 + (rate * (1.0 / 12))) + (square * (1.0 / 24 + (rate * (19.0 / 720))));
  const double high = (3.0 / 160 + (rate * (863.0 / 60480))) + (square * (275.0 / 24192));
  return (1 / rate) - (low + (square * square * high));
}

// One offspring. Its flips are drawn in increasing order, and no sooner than they are asked for.
class LazyFlips {
 public:
  // `resample` conditions the mutation on at least one flip.
  ONEFIFTH_INLINE LazyFlips(Position n, double rate, bool resample, Generator& random, Patch& patch)
      : n_(n), rate_(rate), draw_(random.exponential()), random_(random), patch_(patch) {
    if (resample) {
      first_ = rate * n < 0.0625 ? first_by_rejection() : first_by_wrapping();
      known_ = Known::kFirst;
    }
  }

  // A shortcut that may miss: true only if first() < end. It rests on rate <= -ln(1 - rate).
  [[nodiscard]] ONEFIFTH_INLINE bool surely_before(Position end) const {
    return known_ == Known::kNothing ? draw_ < rate_ * end : first_ < end;
  }

  ONEFIFTH_INLINE Position first() {
    if (known_ == Known::kNothing) {
      scale_ = gap_scale(rate_);
      const double gap = draw_ * scale_;
      first_ = gap < n_ ? static_cast<Position>(gap) : kNoFlip;
      known_ = Known::kFirst;
    }
    return first_;
  }

  ONEFIFTH_INLINE const Patch& all() {
    if (known_ != Known::kAll) {
      patch_.clear();
      draw_each([this](Position i) { patch_.push_back(i); });
      known_ = Known::kAll;
    }
    return patch_;
  }

  // The last use of an offspring: flips that were never listed are not kept.
  ONEFIFTH_INLINE void apply_to(BitString& x) {
    if (known_ == Known::kAll) {
      x.flip(patch_);
    } else {
      draw_each([&x](Position i) { x.flip(i); });
    }
  }

 private:
  enum class Known : std::uint8_t { kNothing, kFirst, kAll };

  template <class Visit>
  ONEFIFTH_INLINE void draw_each(Visit visit) {
    Position i = first();
    if (i == kNoFlip) return;
    if (scale_ < 0) scale_ = gap_scale(rate_);
    while (true) {
      visit(i);
      const double gap = random_.exponential() * scale_;
      if (!(gap < n_ - 1 - i)) return;
      i += 1 + static_cast<Position>(gap);
    }
  }

  // A geometric variable conditioned on being below n is the same variable taken mod n.
  ONEFIFTH_INLINE Position first_by_wrapping() {
    scale_ = gap_scale(rate_);
    const auto gap = static_cast<std::int64_t>(draw_ * scale_);
    const auto laps = static_cast<std::int64_t>(draw_ / n_ * scale_);
    const auto first = static_cast<std::uint64_t>(gap - (laps * n_));
    if (ONEFIFTH_RARELY(first >= n_))
      return static_cast<Position>(gap % n_);  // laps was misrounded
    return static_cast<Position>(first);
  }

  // At low rates wrapping would lose digits. Keep a uniform i with probability (1 - rate)^i.
  // Most draws keep any i, since -ln(1 - rate) < 2 rate.
  ONEFIFTH_INLINE Position first_by_rejection() {
    Position i = random_.below(n_);
    while (ONEFIFTH_RARELY(draw_ < 2 * rate_ * n_) && draw_ * gap_scale(rate_) < i) {
      i = random_.below(n_);
      draw_ = random_.exponential();
    }
    return i;
  }

  Position n_;
  Known known_ = Known::kNothing;
  Position first_ = kNoFlip;
  double rate_;
  double draw_;
  double scale_ = -1;  // not yet computed
  Generator& random_;
  Patch& patch_;
};

// Each of 0..count-1 with that probability, for algorithms that also rank the worse offspring.
inline ListedFlips draw_subset(Position count, double probability, Generator& random,
                               Patch& patch) {
  LazyFlips(count, probability, false, random, patch).all();
  return ListedFlips(patch);
}

}  // namespace onefifth
