// A rule that the user has written, as one more policy of the (1+1) EA and of local search.
#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include "onefifth/algorithms/local_search.hpp"
#include "onefifth/algorithms/one_plus_one_ea.hpp"
#include "onefifth/wide.hpp"

namespace onefifth {

// The package's _algorithms/jit.py has the same layout.
struct Step {
  std::int64_t n;
  std::int64_t outcome;  // 1 for better, 0 for equal, -1 for worse
  std::int64_t evaluations;
  std::int64_t stalled;
  double fitness;
  double uniform;
};

// A run's own numbers. They may be lent to a rule that keeps them past the run's end.
struct Memory {
  std::shared_ptr<std::vector<double>> cells;

  explicit Memory(std::vector<double> values)
      : cells(std::make_shared<std::vector<double>>(std::move(values))) {}
  Memory(const Memory& other) : Memory(*other.cells) {}
  Memory(Memory&&) = default;
  Memory& operator=(const Memory& other) { return *this = Memory(other); }
  Memory& operator=(Memory&&) = default;
  ~Memory() = default;
};

class CustomRule : public RateRule {
 public:
  // It returns a rate in (0, 1], or a whole number of flips from 1 to n, or else throws.
  using Next = std::function<double(double current, const Step&, const Memory&)>;

  // The user's fitness is the core's times sign / 2^exponent.
  struct Scale {
    int sign;
    int exponent;
  };

  CustomRule(Position n, Next next, double initial, std::size_t memory, Scale scale)
      : next_(std::make_shared<const Next>(std::move(next))),
        scale_(scale),
        current_(initial),
        step_{n, 0, 1, 0, NAN, 0},
        memory_(std::vector<double>(memory)) {}

  template <class Fitness>
  [[nodiscard]] double rate(const Fitness& /*fitness*/) const {
    return current_;
  }

  template <class Fitness>
  [[nodiscard]] Position count(const Fitness& /*fitness*/) const {
    return static_cast<Position>(current_);
  }

  void prepare(Generator& random) { step_.uniform = random.uniform(); }
  void after_worse() { step_.outcome = -1; }
  void after_accepted(bool better) { step_.outcome = std::int64_t{better}; }

  template <class Fitness>
  void after_selection(const Fitness& parent) {
    ++step_.evaluations;
    ++step_.stalled;
    if (step_.outcome > 0) step_.stalled = 0;
    if (step_.outcome > 0 || std::isnan(step_.fitness)) {
      step_.fitness = (scale_.sign * to_real(parent, scale_.exponent)) + 0.0;  // never -0
    }
    current_ = (*next_)(current_, step_, memory_);
  }

  template <class Field>
  void persist(Field& field) {
    field("current", current_, 0.0, static_cast<double>(step_.n));
    field("rule_evaluations", step_.evaluations);
    field("stalled", step_.stalled);
    field("uniform", step_.uniform);
    field("memory", *memory_.cells);
  }

 private:
  std::shared_ptr<const Next> next_;
  Scale scale_;
  double current_;
  Step step_;
  Memory memory_;
};

using CustomEA = OnePlusOneEA<CustomRule>;
using CustomRLS = LocalSearch<CustomRule>;

}  // namespace onefifth
