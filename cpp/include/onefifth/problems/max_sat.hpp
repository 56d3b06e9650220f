#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <utility>
#include <vector>

#include "onefifth/problems/incidence.hpp"
#include "onefifth/problems/problem.hpp"
#include "onefifth/wide.hpp"

namespace onefifth {

// Minus the weight of the violated clauses. A run counts the true literals of each clause.
template <class Weight>
class MaxSat {
 public:
  using Fitness = Weight;

  // `literals` holds the clauses as in DIMACS, each ended by 0. Each clause has a weight.
  MaxSat(Position n, const std::vector<std::int32_t>& literals, std::vector<Weight> weights)
      : n_(n) {
    Incidence<Occurrence> occurrences(n, [&](auto put) {
      std::uint32_t clause = 0;
      for (const std::int32_t literal : literals) {
        if (literal == 0) {
          ++clause;
        } else {
          put(static_cast<Position>(std::abs(literal) - 1), {(2 * clause) + (literal < 0 ? 1 : 0)});
        }
      }
    });
    // A variable counts once in a clause, and a clause that has it in both signs always holds.
    occurrences.tidy_each([&](Occurrence* first, Occurrence* last) {
      return std::unique(first, last, [&](Occurrence a, Occurrence b) {
        if ((a.packed ^ b.packed) == 1) weights[a.clause()] = Weight{};
        return a.clause() == b.clause();
      });
    });
    formula_ = std::make_shared<const Formula>(Formula{std::move(occurrences), std::move(weights)});
  }

  [[nodiscard]] Position size() const { return n_; }

  Fitness evaluate(const BitString& x) {
    true_literals_.assign(formula_->weights.size(), 0);
    for (Position i = 0; i < n_; ++i) {
      for (const Occurrence each : formula_->occurrences[i]) {
        true_literals_[each.clause()] += each.truth(x[i]);
      }
    }
    Fitness sum{};
    for (std::size_t clause = 0; clause < true_literals_.size(); ++clause) {
      if (true_literals_[clause] == 0) sum -= formula_->weights[clause];
    }
    return sum;
  }

  // The flips are made one by one and taken back. The last one need only be looked at.
  template <class Flips>
  Fitness price(const BitString& x, Fitness sum, Flips& flips) {
    const Patch& patch = flips.all();
    if (patch.empty()) return sum;
    const std::size_t last = patch.size() - 1;
    for (std::size_t k = 0; k < last; ++k) sum += flip<true>(patch[k], x[patch[k]]);
    sum += flip<false>(patch[last], x[patch[last]]);
    for (std::size_t k = 0; k < last; ++k) flip<true>(patch[k], !x[patch[k]]);
    return sum;
  }

  template <class Flips>
  void accept(const BitString& x, Flips& flips) {
    for (const Position i : flips.all()) flip<true>(i, x[i]);
  }

 private:
  struct Occurrence {
    std::uint32_t packed;  // twice the clause, plus 1 if the variable is negated

    [[nodiscard]] std::uint32_t clause() const { return packed / 2; }
    [[nodiscard]] int truth(bool bit) const {
      return static_cast<int>(packed % 2) ^ int { bit };
    }
  };

  struct Formula {
    Incidence<Occurrence> occurrences;  // a variable is in a clause at most once
    std::vector<Weight> weights;
  };

  // The gain from flipping bit i, which is now `bit`. A clause changes if no other literal is true.
  template <bool kCount>
  Weight flip(Position i, bool bit) {
    const Weight* weights = formula_->weights.data();
    Weight gain{};
    for (const Occurrence each : formula_->occurrences[i]) {
      const int truth = each.truth(bit);
      const int step = 1 - (2 * truth);
      int& count = true_literals_[each.clause()];
      add_times(gain, step & -int{count == truth}, weights[each.clause()]);
      if constexpr (kCount) count += step;
    }
    return gain;
  }

  Position n_;
  std::shared_ptr<const Formula> formula_;
  std::vector<int> true_literals_;
};

}  // namespace onefifth
