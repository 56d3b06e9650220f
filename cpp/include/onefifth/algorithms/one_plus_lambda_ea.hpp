#pragma once

#include <algorithm>
#include <cstdint>

#include "onefifth/mutation/standard_bit.hpp"

namespace onefifth {

// The (1+lambda) EA whose lambda halves after an improvement, and otherwise doubles.
class OnePlusLambdaEA {
 public:
  static constexpr bool kNeedsLevel = false;
  static constexpr bool kHasBrood = true;

  OnePlusLambdaEA(double rate, std::int64_t max_offspring) : rate_(rate), most_(max_offspring) {}

  template <class Parent>
  [[nodiscard]] double rate(const Parent& /*parent*/) const {
    return rate_;
  }

  template <class Parent>
  ONEFIFTH_INLINE LazyFlips propose(const Parent& parent, Generator& random, Patch& patch) {
    return LazyFlips::by_skips(parent.size(), rate_, random, patch);
  }

  template <class Parent, class Flips, class Fitness>
  ONEFIFTH_INLINE void select(Parent& parent, Flips& offspring, const Fitness& fitness) {
    auto& brood = parent.brood();
    brood.add_rival(parent.fitness(), offspring, fitness);
    if (brood.size < lambda_) return;
    if (brood.succeed(parent)) {
      lambda_ = std::max<std::int64_t>(lambda_ / 2, 1);
    } else {
      lambda_ += std::min(lambda_, most_ - lambda_);
    }
  }

  template <class Field>
  void persist(Field& field) {
    field("lambda", lambda_, std::int64_t{1}, most_);
  }

 private:
  double rate_;
  std::int64_t most_;
  std::int64_t lambda_ = 1;
};

}  // namespace onefifth
