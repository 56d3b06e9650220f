#pragma once

#include <algorithm>
#include <cmath>

#include "onefifth/mutation/standard_bit.hpp"

namespace onefifth {

// The self-adjusting (1,lambda) EA: the best offspring becomes the parent, even if it is worse.
class OneCommaLambdaEA {
 public:
  static constexpr bool kNeedsLevel = false;
  static constexpr bool kHasBrood = true;

  OneCommaLambdaEA(double rate, double update_strength, double success_ratio, double max_offspring)
      : rate_(rate),
        strength_(update_strength),
        increase_(std::pow(update_strength, 1 / success_ratio)),
        most_(max_offspring) {}

  template <class Parent>
  [[nodiscard]] double rate(const Parent& /*parent*/) const {
    return rate_;
  }

  template <class Parent>
  ListedFlips propose(const Parent& parent, Generator& random, Patch& patch) {
    return draw_subset(parent.size(), rate_, random, patch);
  }

  template <class Parent, class Flips, class Fitness>
  void select(Parent& parent, Flips& offspring, const Fitness& fitness) {
    auto& brood = parent.brood();
    brood.add(offspring, fitness);
    if (static_cast<double>(brood.size) + 0.5 <= lambda_) return;  // fewer than lambda, rounded
    if (brood.best_fitness < parent.fitness()) parent.leave_the_best_behind();
    lambda_ =
        std::clamp(brood.succeed(parent) ? lambda_ / strength_ : lambda_ * increase_, 1.0, most_);
  }

  template <class Field>
  void persist(Field& field) {
    field("lambda", lambda_, 1.0, most_);
  }

 private:
  double rate_;
  double strength_;
  double increase_;
  double most_;
  double lambda_ = 1;
};

}  // namespace onefifth
