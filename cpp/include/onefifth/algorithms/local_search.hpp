#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "onefifth/algorithms/one_plus_one_ea.hpp"
#include "onefifth/mutation/distinct_flips.hpp"

namespace onefifth {

// Flips as many distinct bits as the rule says.
class ExactMutation {
 public:
  template <class Rule, class Parent>
  static double rate(const Rule& rule, const Parent& x) {
    return static_cast<double>(rule.count(x.fitness())) / x.size();
  }

  template <class Rule, class Parent>
  ONEFIFTH_INLINE ListedFlips operator()(const Rule& rule, const Parent& x, Generator& random,
                                         Patch& patch) {
    return distinct_.draw(x.size(), rule.count(x.fitness()), random, patch);
  }

 private:
  DistinctFlips distinct_;
};

// Randomised local search.
template <class CountRule>
using LocalSearch = OnePlusOneEA<CountRule, ExactMutation>;

class FixedCount : public RateRule {
 public:
  FixedCount(Position flips = 1) : flips_(flips) {}

  template <class Fitness>
  [[nodiscard]] Position count(const Fitness& /*fitness*/) const {
    return flips_;
  }

 private:
  Position flips_;
};

// One count for each fitness level. The last one also serves the optimum.
class ScheduledCount : public RateRule {
 public:
  static constexpr bool kNeedsLevel = true;

  explicit ScheduledCount(std::vector<Position> counts)
      : counts_(std::make_shared<const std::vector<Position>>(std::move(counts))) {}

  [[nodiscard]] Position count(std::int64_t level) const {
    return (*counts_)[std::min(static_cast<std::size_t>(level), counts_->size() - 1)];
  }

 private:
  std::shared_ptr<const std::vector<Position>> counts_;
};

using RLS = LocalSearch<FixedCount>;
using ScheduledRLS = LocalSearch<ScheduledCount>;

}  // namespace onefifth
