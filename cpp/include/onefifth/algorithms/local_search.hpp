#pragma once

#include <algorithm>
#include <cstdint>

#include "onefifth/mutation/distinct_flips.hpp"

namespace onefifth {

// Randomised local search: flips as many distinct bits as the rule says.
template <class CountRule>
class LocalSearch {
 public:
  static constexpr bool kNeedsLevel = CountRule::kNeedsLevel;
  static constexpr bool kHasBrood = false;

  explicit LocalSearch(Position n, CountRule rule = {}) : rule_(rule), mutation_(n) {}

  template <class Parent>
  [[nodiscard]] double rate(const Parent& parent) const {
    return static_cast<double>(rule_.count(parent)) / parent.size();
  }

  template <class Parent>
  ListedFlips propose(const Parent& parent, Generator& random, Patch& patch) {
    return mutation_.draw(rule_.count(parent), random, patch);
  }

  template <class Parent, class Flips, class Fitness>
  void select(Parent& parent, Flips& offspring, const Fitness& fitness) {
    if (!(fitness < parent.fitness())) parent.replace(offspring, fitness);
  }

  template <class Field>
  void persist(Field& /*field*/) {}

 private:
  CountRule rule_;
  DistinctFlips mutation_;
};

struct FixedCount {
  static constexpr bool kNeedsLevel = false;
  Position flips = 1;

  template <class Parent>
  [[nodiscard]] Position count(const Parent& /*parent*/) const {
    return flips;
  }
};

struct OptimalCount {
  static constexpr bool kNeedsLevel = true;

  template <class Parent>
  [[nodiscard]] Position count(const Parent& parent) const {
    const auto level = std::min(static_cast<Position>(parent.fitness()), parent.size() - 1);
    return parent.size() / (level + 1);
  }
};

using RLS = LocalSearch<FixedCount>;
using OptimalRLS = LocalSearch<OptimalCount>;

}  // namespace onefifth
