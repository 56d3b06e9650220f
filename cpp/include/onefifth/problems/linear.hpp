#pragma once

#include <memory>
#include <utility>
#include <vector>

#include "onefifth/problems/problem.hpp"
#include "onefifth/wide.hpp"

namespace onefifth {

template <class Weight>
class Linear : public Memoryless {
 public:
  using Fitness = Weight;

  explicit Linear(std::vector<Weight> weights)
      : Memoryless(static_cast<Position>(weights.size())),
        weights_(std::make_shared<const std::vector<Weight>>(std::move(weights))) {}

  [[nodiscard]] Fitness evaluate(const BitString& x) const {
    Fitness sum{};
    for (Position i = 0; i < size(); ++i) add_times(sum, int{x[i]}, (*weights_)[i]);
    return sum;
  }

  template <class Flips>
  Fitness price(const BitString& x, Fitness sum, Flips& flips) const {
    for (const Position i : flips.all()) add_times(sum, change(x, i), (*weights_)[i]);
    return sum;
  }

 private:
  std::shared_ptr<const std::vector<Weight>> weights_;
};

}  // namespace onefifth
