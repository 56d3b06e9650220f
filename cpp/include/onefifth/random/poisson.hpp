// Poisson counts with a small mean, by inversion: at least k if a uniform draw is below P(at least
// k).
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>

namespace onefifth {

// With `positive`, the count is conditioned on being at least 1.
inline std::uint32_t poisson(double mean, bool positive, double uniform) {
  double tail = mean > 0.25 ? 1 - std::exp(-mean) : -std::expm1(-mean);  // the first is quicker
  double mass = 1 - tail;
  const double draw = positive ? uniform * tail : uniform;
  std::uint32_t count = 0;
  while ((draw < tail && mass > 0) || (positive && count == 0)) {
    mass *= mean / ++count;
    tail -= mass;
  }
  return count;
}

// The draw's first byte nearly always settles a count of up to three, with no exponential function.
struct PoissonTable {
  static constexpr double kMostMean = 2.25;
  static constexpr double kStep = 0x1p-10;
  using Row = std::array<double, 4>;

  // from[byte][k] is the first mean on a grid at which P(more than k) passes byte / 256.
  std::array<Row, 257> from{};

  explicit PoissonTable(bool positive) noexcept {
    for (Row& row : from) row = {positive ? 0 : HUGE_VAL, HUGE_VAL, HUGE_VAL, HUGE_VAL};
    std::array<std::size_t, 4> byte{};
    for (int point = 1; point * kStep < kMostMean + (3 * kStep); ++point) {
      const double mean = point * kStep;
      const double any = -std::expm1(-mean);
      double mass = 1 - any;
      double tail = any;
      for (std::size_t k = 0; k < 4; ++k) {
        const double bytes = 256 * (positive ? tail / any : tail);
        for (; static_cast<double>(byte[k]) + 1e-9 < bytes; ++byte[k]) {
          from[byte[k]][k] = std::min(from[byte[k]][k], mean);
        }
        mass *= mean / static_cast<double>(k + 1);
        tail -= mass;
      }
    }
  }

  [[nodiscard]] double surely_more_from(std::size_t byte, std::size_t k) const {
    return from[byte + 1][k];
  }

  [[nodiscard]] bool surely_at_most(std::size_t byte, std::size_t k, double mean) const {
    return mean + (2 * kStep) < from[byte][k];
  }
};

inline const std::array<PoissonTable, 2> kPoisson{PoissonTable(false), PoissonTable(true)};

}  // namespace onefifth
