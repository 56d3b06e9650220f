#pragma once

#include <cstdint>

#include "onefifth/problems/one_max.hpp"

namespace onefifth {

class Jump : public Memoryless {
 public:
  using Fitness = std::int64_t;

  Jump(Position n, Position k) : Memoryless(n), k_(k) {}

  [[nodiscard]] Fitness evaluate(const BitString& x) const { return of_ones(x.count_ones()); }

  // Only strings in the gap have a fitness below k, so the fitness tells the number of ones.
  template <class Flips>
  Fitness price(const BitString& x, Fitness fitness, Flips& flips) const {
    return of_ones(OneMax::price(x, fitness < k_ ? size() - fitness : fitness - k_, flips));
  }

 private:
  [[nodiscard]] Fitness of_ones(std::int64_t ones) const {
    return ones <= size() - k_ || ones == size() ? k_ + ones : size() - ones;
  }

  std::int64_t k_;
};

}  // namespace onefifth
