#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <vector>

#include "onefifth/random/generator.hpp"

namespace onefifth {

// Draws a from 1..most with weight a^-beta. It picks a narrow range, as if all of it weighed as
// its first value does, and then rejects the excess. So it needs O(log most) memory.
class PowerLaw {
 public:
  PowerLaw(std::uint32_t most, double beta) : beta_(beta) {
    double total = 0;
    for (std::uint32_t first = 1; first <= most; first += ranges_.back().width) {
      const std::uint32_t width = std::clamp(first / 8, 1U, most - first + 1);
      total += width * std::pow(first, -beta);
      ranges_.push_back({first, width, total});
    }
  }

  // Of 1, 2, ..., most.
  [[nodiscard]] std::vector<double> chances() const {
    std::vector<double> found(ranges_.back().first + ranges_.back().width - 1);
    double total = 0;
    for (std::size_t a = found.size(); a > 0; --a)
      total += found[a - 1] = std::pow(static_cast<double>(a), -beta_);
    for (double& chance : found) chance /= total;
    return found;
  }

  std::uint32_t draw(Generator& random) const {
    while (true) {
      const double mass = random.uniform() * ranges_.back().mass_so_far;
      const Range& range =
          *std::partition_point(ranges_.begin(), ranges_.end() - 1,
                                [mass](const Range& each) { return each.mass_so_far <= mass; });
      if (range.width == 1) return range.first;
      const std::uint32_t value = range.first + random.below(range.width);
      const double kept = std::pow(static_cast<double>(range.first) / value, beta_);
      if (random.uniform() < kept) return value;
    }
  }

 private:
  struct Range {
    std::uint32_t first;
    std::uint32_t width;
    double mass_so_far;
  };

  double beta_;
  std::vector<Range> ranges_;
};

}  // namespace onefifth
