#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "onefifth/algorithms/rate_rule.hpp"
#include "onefifth/mutation/distinct_flips.hpp"

namespace onefifth {

// Randomised local search: flips as many distinct bits as the rule says.
template <class CountRule>
class LocalSearch {
 public:
  static constexpr bool kNeedsLevel = CountRule::kNeedsLevel;
  static constexpr bool kHasBrood = false;

  explicit LocalSearch(Position n, CountRule rule = {}) : rule_(std::move(rule)), mutation_(n) {}

  CountRule& rule() { return rule_; }

  template <class Parent>
  [[nodiscard]] double rate(const Parent& parent) const {
    return static_cast<double>(rule_.count(parent.fitness())) / parent.size();
  }

  template <class Parent>
  ListedFlips propose(const Parent& parent, Generator& random, Patch& patch) {
    rule_.prepare(random);
    return mutation_.draw(rule_.count(parent.fitness()), random, patch);
  }

  template <class Parent, class Flips, class Fitness>
  void select(Parent& parent, Flips& offspring, const Fitness& fitness) {
    keep_the_better(rule_, parent, offspring, fitness);
  }

  template <class Field>
  void persist(Field& field) {
    rule_.persist(field);
  }

 private:
  CountRule rule_;
  DistinctFlips mutation_;
};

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
