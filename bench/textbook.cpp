// The baseline: Algorithm 1 as one would first write it. Only this file gets -march=native.
#include "textbook.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <random>
#include <vector>

namespace {

int leading_ones(const std::vector<unsigned char>& x) {
  std::size_t level = 0;
  while (level < x.size() && x[level] != 0) ++level;
  return static_cast<int>(level);
}

}  // namespace

std::int64_t textbook_run(int n, std::uint64_t seed, int level, std::int64_t budget) {
  std::mt19937_64 random(seed);
  std::vector<unsigned char> x(static_cast<std::size_t>(n));
  for (auto& bit : x) bit = random() & 1U;
  std::uniform_int_distribution<std::size_t> position(0, x.size() - 1);
  const double strength = 1 + (0.5 / std::sqrt(n));
  const double increase = std::pow(strength, std::exp(1) - 1);
  const double min_rate = 1.0 / n / n;
  std::fill_n(x.begin(), level, 1);
  double rate = 1.0 / (level == 0 ? n : level);
  int fitness = leading_ones(x);
  std::int64_t evaluations = 1;
  std::vector<std::size_t> flips;
  while (fitness < n && evaluations < budget) {
    const auto count = static_cast<std::size_t>(std::binomial_distribution<int>(n, rate)(random));
    flips.clear();
    while (flips.size() < count) {
      const std::size_t i = position(random);
      if (std::find(flips.begin(), flips.end(), i) == flips.end()) flips.push_back(i);
    }
    for (const std::size_t i : flips) x[i] ^= 1U;
    const int offspring = leading_ones(x);
    ++evaluations;
    if (offspring >= fitness) {
      fitness = offspring;
      rate = std::min(rate * increase, 0.5);
    } else {
      for (const std::size_t i : flips) x[i] ^= 1U;
      rate = std::max(rate / strength, min_rate);
    }
  }
  return evaluations;
}
