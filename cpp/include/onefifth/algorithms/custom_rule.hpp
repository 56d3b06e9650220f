// A rule that the user has written, as one more policy of the (1+1) EA and of local search.
#pragma once

#include <array>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <utility>
#include <vector>

#include "onefifth/algorithms/local_search.hpp"
#include "onefifth/algorithms/one_plus_one_ea.hpp"
#include "onefifth/foreign_call.hpp"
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

// The user's function, with a check of all that it returns.
struct UsersFunction {
  using Compiled = double (*)(double current, const Step*, const double* parameters, double* memory,
                              std::int64_t size);

  std::string name;
  bool counts_flips = false;
  bool draws = true;  // whether it may read the step's uniform number
  Compiled compiled = nullptr;
  std::vector<double> parameters;
  std::function<double(double current, const Step&, const Memory&)> interpreted;
  std::shared_ptr<const void> owner;  // of the machine code

  // Throws unless Python, from the memory `before`, gives that answer and that memory too.
  std::function<void(double current, const Step&, const Memory& before, double next,
                     const Memory& after)>
      confirm;
  mutable std::array<std::atomic<std::uint64_t>, 64> arrivals{};  // at the steps 1, 2, 4 and so on

  ONEFIFTH_INLINE double operator()(const double& current, const Step& step, const Memory& memory,
                                    ForeignCall& foreign) const {
    const bool is_plain = !ONEFIFTH_RARELY(compiled == nullptr) &&
                          !ONEFIFTH_RARELY(is_power_of_two(step.evaluations - 1));
    const double next = is_plain ? call_compiled(current, step, memory, foreign)
                                 : call_with_python(current, step, memory, foreign);
    const bool fits = ONEFIFTH_RARELY(counts_flips)
                          ? next >= 1 && next <= static_cast<double>(step.n) &&
                                next == static_cast<Position>(next)
                          : next > 0 && next <= 1;
    if (ONEFIFTH_RARELY(!fits)) refuse(next, step);
    return next;
  }

  template <class Whole>
  static bool is_power_of_two(Whole count) {
    return (count & (count - 1)) == 0;
  }

  ONEFIFTH_INLINE double call_compiled(const double& current, const Step& step,
                                       const Memory& memory, ForeignCall& foreign) const {
    return foreign([&] {
      std::vector<double>& cells = *memory.cells;
      return compiled(current, &step, parameters.data(), cells.data(),
                      static_cast<std::int64_t>(cells.size()));
    });
  }

  // Of many runs, only the first, second, fourth and so on to reach this step have it confirmed.
  [[gnu::noinline]] double call_with_python(double current, const Step& step, const Memory& memory,
                                            ForeignCall& foreign) const {
    if (compiled == nullptr) return interpreted(current, step, memory);
    const auto number = static_cast<std::uint64_t>(step.evaluations - 1) | (1ULL << 63U);
    if (!confirm || !is_power_of_two(++arrivals[static_cast<std::size_t>(__builtin_ctzll(number))]))
      return call_compiled(current, step, memory, foreign);
    const Memory before(*memory.cells);
    const double next = call_compiled(current, step, memory, foreign);
    confirm(current, step, before, next, memory);
    return next;
  }

  [[noreturn]] ONEFIFTH_COLD void refuse(double next, const Step& step) const {
    std::array<char, 32> text{};
    static_cast<void>(std::snprintf(text.data(), text.size(), "%.16g", next));
    const std::string allowed = counts_flips
                                    ? "a whole number of flips from 1 to " + std::to_string(step.n)
                                    : "a rate in (0, 1]";
    throw std::invalid_argument("the rule " + name + " must return " + allowed + ", got " +
                                text.data() + " at evaluation " + std::to_string(step.evaluations));
  }
};

class CustomRule : public RateRule {
 public:
  static constexpr bool kIsUsers = true;

  // The user's fitness is the core's times sign / 2^exponent.
  struct Scale {
    int sign;
    int exponent;
  };

  CustomRule(Position n, std::shared_ptr<const UsersFunction> next, double initial,
             std::size_t memory, Scale scale)
      : next_(std::move(next)),
        scale_(scale),
        current_(initial),
        step_{n, 0, 1, 0, 0, 0},
        memory_(std::vector<double>(memory)) {}

  template <class Fitness>
  [[nodiscard]] double rate(const Fitness& /*fitness*/) const {
    return current_;
  }

  template <class Fitness>
  [[nodiscard]] Position count(const Fitness& /*fitness*/) const {
    return static_cast<Position>(current_);
  }

  ONEFIFTH_INLINE void prepare(Generator& random) {
    if (next_->draws && !is_prepared_) step_.uniform = random.uniform();
    is_prepared_ = true;
  }

  void after_worse() { step_.outcome = -1; }
  void after_accepted(bool better) { step_.outcome = std::int64_t{better}; }

  // The user's code will branch on the outcome. A branch here costs less, and teaches the CPU that
  // one.
  friend void after_no_gain(CustomRule& rule, AtMost is_equal) {
    if (is_equal) {
      rule.step_.outcome = 0;
      asm volatile("");
    } else {
      rule.step_.outcome = -1;
    }
  }

  template <class Fitness>
  ONEFIFTH_INLINE void after_selection(const Fitness& parent) {
    is_prepared_ = false;
    ++step_.evaluations;
    ++step_.stalled;
    if (ONEFIFTH_RARELY(step_.outcome > 0 || !knows_fitness_)) {
      if (step_.outcome > 0) step_.stalled = 0;
      knows_fitness_ = true;
      step_.fitness = (scale_.sign * to_real(parent, scale_.exponent)) + 0.0;  // never -0
    }
    current_ = (*next_)(current_, step_, memory_, foreign_);
  }

  ForeignCall::Listening listen() { return ForeignCall::Listening(foreign_); }

  template <class Field>
  void persist(Field& field) {
    field("current", current_, 0.0, static_cast<double>(step_.n));
    field("rule_evaluations", step_.evaluations);
    field("stalled", step_.stalled);
    field("uniform", step_.uniform);
    field("memory", *memory_.cells);
  }

 private:
  std::shared_ptr<const UsersFunction> next_;
  Scale scale_;
  double current_;
  bool is_prepared_ = false;
  bool knows_fitness_ = false;
  Step step_;
  Memory memory_;
  ForeignCall foreign_;
};

using CustomEA = OnePlusOneEA<CustomRule>;
using CustomRLS = LocalSearch<CustomRule>;

inline auto listen_to(CustomEA& ea) { return ea.rule.listen(); }
inline auto listen_to(CustomRLS& search) { return search.rule().listen(); }

}  // namespace onefifth
