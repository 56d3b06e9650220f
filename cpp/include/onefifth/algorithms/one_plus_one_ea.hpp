#pragma once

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
    if (fitness < parent.fitness()) {
      rule.after_worse();
    } else {
      rule.after_accepted(parent.fitness() < fitness);
      parent.replace(offspring, fitness);
    }
  }

  template <class Field>
  void persist(Field& field) {
    rule.persist(field);
  }
};

// The base of rate rules: each overrides the hooks that it needs.
struct RateRule {
  static constexpr bool kNeedsLevel = false;

  void prepare(Generator& /*random*/) {}
  void after_worse() {}
  void after_accepted(bool /*better*/) {}

  // Calls field(name, value[, least, most]) for what changes in a run, to save it or to restore it.
  template <class Field>
  void persist(Field& /*field*/) {}
};

}  // namespace onefifth
