#pragma once

#include <algorithm>
#include <cstdint>

#include "onefifth/mutation/standard_bit.hpp"

namespace onefifth {

// The (1+lambda) EA that tries r/2 and 2r in each generation, and leans to the winner's. n >= 8.
class TwoRateEA {
 public:
  static constexpr bool kNeedsLevel = false;
  static constexpr bool kHasBrood = true;

  TwoRateEA(Position n, std::int64_t offspring) : lambda_(offspring), most_(n / 4.0) {}

  template <class Parent>
  [[nodiscard]] double rate(const Parent& parent) const {
    return (is_low(parent) ? strength_ / 2 : 2 * strength_) / parent.size();
  }

  template <class Parent>
  ListedFlips propose(const Parent& parent, Generator& random, Patch& patch) {
    tie_draw_ = random.uniform();
    if (parent.brood().size == 0) follows_winner_ = random.uniform() < 0.75;  // 1/2, and by chance
    return draw_subset(parent.size(), rate(parent), random, patch);
  }

  template <class Parent, class Flips, class Fitness>
  void select(Parent& parent, Flips& offspring, const Fitness& fitness) {
    auto& brood = parent.brood();
    if (!brood.has_best || brood.best_fitness < fitness) equals_ = 0;
    const bool ties = equals_ == 0 || !(fitness < brood.best_fitness);
    if (ties) ++equals_;
    if (ties && tie_draw_ * static_cast<double>(equals_) < 1) {
      brood.has_best = false;
      winner_is_low_ = is_low(parent);
    }
    brood.add(offspring, fitness);
    if (brood.size < lambda_) return;
    brood.has_best = !(brood.best_fitness < parent.fitness());
    brood.succeed(parent);
    strength_ = std::clamp(strength_ * (winner_is_low_ == follows_winner_ ? 0.5 : 2), 2.0, most_);
  }

  template <class Field>
  void persist(Field& field) {
    field("strength", strength_, 2.0, most_);
    field("tie_draw", tie_draw_);
    field("equals", equals_);
    field("follows_winner", follows_winner_);
    field("winner_is_low", winner_is_low_);
  }

 private:
  template <class Parent>
  [[nodiscard]] bool is_low(const Parent& parent) const {
    return parent.brood().size < lambda_ / 2;
  }

  std::int64_t lambda_;
  double most_;
  double strength_ = 2;
  double tie_draw_ = 0;
  std::int64_t equals_ = 0;  // the offspring that are as good as the generation's best
  bool follows_winner_ = false;
  bool winner_is_low_ = false;
};

}  // namespace onefifth
