// What the algorithms with one offspring at a time share: their selection, and their rules' hooks.
#pragma once

#include "onefifth/hints.hpp"
#include "onefifth/random/generator.hpp"

namespace onefifth {

// The base of rules for a rate or for a number of flips. Each overrides the hooks that it needs.
struct RateRule {
  static constexpr bool kNeedsLevel = false;
  static constexpr bool kIsUsers = false;  // then it may be slow, and `prepare` may come twice

  void prepare(Generator& /*random*/) {}
  static bool accepts_equal() { return true; }
  void after_worse() {}  // or after an equal offspring that is not accepted
  void after_accepted(bool /*better*/) {}
  template <class Fitness>
  void after_selection(const Fitness& /*parent*/) {}

  // Calls field(name, value[, least, most]) for what changes in a run, to save it or to restore it.
  template <class Field>
  void persist(Field& /*field*/) {}
};

// For an offspring that is equal, or else worse. A rule may overload it, to have no branch.
template <class Rule>
ONEFIFTH_INLINE void after_no_gain(Rule& rule, AtMost is_equal) {
  if (is_equal && rule.accepts_equal()) {
    rule.after_accepted(false);
  } else {
    rule.after_worse();
  }
}

template <class Rule, class Parent, class Flips, class Fitness>
ONEFIFTH_INLINE void keep_the_better(Rule& rule, Parent& parent, Flips& offspring,
                                     const Fitness& fitness) {
  if (rule.accepts_equal() ? fitness < parent.fitness() : !(parent.fitness() < fitness)) {
    rule.after_worse();
  } else {
    rule.after_accepted(parent.fitness() < fitness);
    parent.replace(offspring, fitness);
  }
  rule.after_selection(parent.fitness());
}

}  // namespace onefifth
