#pragma once

#include <algorithm>
#include <cmath>

#include "onefifth/algorithms/one_plus_one_ea.hpp"

namespace onefifth {

// Multiplies the rate by F^s after a success, and divides it by F after a failure.
struct SuccessRule : RateRule {
  struct Parameters {
    double success_ratio;    // s
    double update_strength;  // F
    double initial_rate;
    double min_rate;
    double max_rate;
    bool strict;  // whether an equal offspring counts as a failure
  };

  explicit SuccessRule(const Parameters& parameters)
      : current(parameters.initial_rate),
        increase(std::pow(parameters.update_strength, parameters.success_ratio)),
        decrease(1 / parameters.update_strength),
        min_rate(parameters.min_rate),
        max_rate(parameters.max_rate),
        strict(parameters.strict) {}

  template <class Fitness>
  [[nodiscard]] double rate(const Fitness& /*fitness*/) const {
    return current;
  }

  void after_worse() { current = std::max(current * decrease, min_rate); }

  void after_accepted(bool better) {
    if (better || !strict) {
      current = std::min(current * increase, max_rate);
    } else {
      after_worse();
    }
  }

  template <class Field>
  void persist(Field& field) {
    field("rate", current, min_rate, max_rate);
  }

  double current;
  double increase;
  double decrease;
  double min_rate;
  double max_rate;
  bool strict;
};

ONEFIFTH_INLINE void after_no_gain(SuccessRule& rule, AtMost is_equal) {
  const double lower = opaque(std::max(rule.current * rule.decrease, rule.min_rate));
  const double higher = opaque(std::min(rule.current * rule.increase, rule.max_rate));
  rule.current = is_equal.choose(rule.strict ? lower : higher, lower);
}

using SelfAdjustingEA = OnePlusOneEA<SuccessRule>;

}  // namespace onefifth
