#pragma once

#include <algorithm>
#include <cmath>

#include "onefifth/mutation/distinct_flips.hpp"
#include "onefifth/mutation/standard_bit.hpp"

namespace onefifth {

// The self-adjusting (1+(lambda,lambda)) GA. A generation is lambda mutants, then lambda children
// of the parent and the best mutant.
class OnePlusLambdaLambdaGA {
 public:
  static constexpr bool kNeedsLevel = false;
  static constexpr bool kHasBrood = true;

  // `max_offspring` is from 1 to n.
  OnePlusLambdaLambdaGA(Position n, double update_strength, double success_ratio,
                        double max_offspring)
      : mutation_(n),
        strength_(update_strength),
        increase_(std::pow(update_strength, 1 / success_ratio)),
        most_(max_offspring) {}

  template <class Parent>
  [[nodiscard]] double rate(const Parent& parent) const {
    return lambda_ / parent.size();
  }

  template <class Parent>
  ListedFlips propose(const Parent& parent, Generator& random, Patch& patch) {
    if (crossing_) {
      draw_subset(size_of(mutant_), 1 / lambda_, random, patch);
      for (Position& i : patch) i = mutant_[i];
      return ListedFlips(patch);
    }
    // A standard bit mutation has a binomial number of flips. The later mutants have as many.
    const auto& brood = parent.brood();
    if (brood.has_best) return mutation_.draw(size_of(brood.best), random, patch);
    return draw_subset(parent.size(), rate(parent), random, patch);
  }

  template <class Parent, class Flips, class Fitness>
  void select(Parent& parent, Flips& offspring, const Fitness& fitness) {
    auto& brood = parent.brood();
    if (crossing_) {
      brood.add_rival(parent.fitness(), offspring, fitness);
    } else {
      brood.add(offspring, fitness);
    }
    if (static_cast<double>(brood.size) + 0.5 <= lambda_) return;  // fewer than lambda, rounded
    if (crossing_) {
      lambda_ =
          std::clamp(brood.succeed(parent) ? lambda_ / strength_ : lambda_ * increase_, 1.0, most_);
    } else {
      mutant_ = brood.best;
      brood.clear();
    }
    crossing_ = !crossing_;
  }

  template <class Field>
  void persist(Field& field) {
    field("lambda", lambda_, 1.0, most_);
    field("crossing", crossing_);
    field("mutant", mutant_);
  }

 private:
  static Position size_of(const Patch& patch) { return static_cast<Position>(patch.size()); }

  DistinctFlips mutation_;
  double strength_;
  double increase_;
  double most_;
  double lambda_ = 1;
  bool crossing_ = false;
  Patch mutant_;
};

}  // namespace onefifth
