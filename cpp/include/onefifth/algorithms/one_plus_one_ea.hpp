#pragma once

#include "onefifth/algorithms/rate_rule.hpp"
#include "onefifth/hints.hpp"
#include "onefifth/mutation/standard_bit.hpp"

namespace onefifth {

// The (1+1) EA. With SuccessRule it is Algorithm 1 of Doerr, Doerr and Lengler.
template <class Rule>
struct OnePlusOneEA {
  static constexpr bool kNeedsLevel = Rule::kNeedsLevel;
  static constexpr bool kHasBrood = false;

  Rule rule;
  bool resample = false;

  template <class Parent>
  [[nodiscard]] double rate(const Parent& parent) const {
    return rule.rate(parent.fitness());
  }

  template <class Parent>
  ONEFIFTH_INLINE LazyFlips propose(const Parent& parent, Generator& random, Patch& patch) {
    rule.prepare(random);
    return {parent.size(), rate(parent), resample, random, patch};
  }

  template <class Parent, class Flips, class Fitness>
  ONEFIFTH_INLINE void select(Parent& parent, Flips& offspring, const Fitness& fitness) {
    keep_the_better(rule, parent, offspring, fitness);
  }

  template <class Field>
  void persist(Field& field) {
    rule.persist(field);
  }
};

}  // namespace onefifth
