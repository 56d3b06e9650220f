// On LeadingOnes the bits past the first wrong one are uniform and independent of the past. So an
// iteration's outcome depends on the level and the rate alone.
#pragma once

#include <cmath>

namespace onefifth {

struct Odds {
  double worse;
  double better;
};

class RateOdds {
 public:
  RateOdds(double rate, double n, bool resample)
      : rate_(rate),
        log_keep_(std::log1p(-rate)),
        any_flip_(resample ? -std::expm1(n * log_keep_) : 1) {}

  [[nodiscard]] Odds on_level(double level) const {
    const double exponent = level == 0 ? 0 : level * log_keep_;
    const double prefix_kept = std::exp(exponent);
    const double prefix_hit = exponent < -0.1 ? 1 - prefix_kept : -std::expm1(exponent);
    return {prefix_hit / any_flip_, rate_ / any_flip_ * prefix_kept};
  }

 private:
  double rate_;
  double log_keep_;
  double any_flip_;
};

}  // namespace onefifth
