#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <utility>
#include <vector>

#include "onefifth/problems/formula.hpp"
#include "onefifth/problems/problem.hpp"
#include "onefifth/wide.hpp"

namespace onefifth {

// Minus the weight of the violated clauses. A run keeps the true literals of each clause, and from
// them what flipping each bit alone would gain.
template <class Weight>
class MaxSat {
 public:
  using Fitness = Weight;
  using Glance = GlanceFor<Weight>;

  // `literals` holds the clauses as in DIMACS, each ended by 0. Each clause has a weight.
  MaxSat(Position n, const std::vector<std::int32_t>& literals, std::vector<Weight> weights)
      : n_(n), formula_(std::make_shared<const Formula<Weight>>(n, literals, std::move(weights))) {}

  [[nodiscard]] Position size() const { return n_; }

  Fitness evaluate(const BitString& x) {
    const std::vector<Weight>& weights = formula_->weights;
    truths_.assign(weights.size(), {});
    bits_.assign(n_, {{}, unmeasured(), {}});
    Fitness sum{};
    for (std::uint32_t clause = 0; clause < weights.size(); ++clause) {
      for (const Literal each : formula_->clauses[clause]) {
        const int truth = each.truth(x[each.index()]);
        truths_[clause].count += truth;
        truths_[clause].variables ^= each.index() * static_cast<Position>(truth);
      }
      add_times(sum, -int{truths_[clause].count == 0}, weights[clause]);
      credit(clause, 1);
    }
    return sum;
  }

  // Two flips gain at most what each does alone, and the weight of the clauses that they share.
  [[nodiscard]] ONEFIFTH_INLINE bool rules_out(const BitString& /*x*/, Fitness /*sum*/,
                                               const FewFlips& few) const {
    return few.sum([&](std::size_t i, Weight earlier) {
      return bits_[i].gain + (earlier * bits_[i].most_shared);
    }) < 0;
  }

  // The flips are made one by one and taken back. The first and the last need only be looked at.
  template <class Flips>
  Fitness price(const BitString& x, Fitness sum, Flips& flips) {
    const Patch& patch = flips.all();
    if (patch.empty()) return sum;
    sum += bits_[patch[0]].gain;
    for (std::size_t k = 1; k < patch.size(); ++k) {
      if (kTakesGlance<MaxSat> && k < FewFlips::kMost &&
          !(bits_[patch[k]].most_shared < unmeasured()))
        measure(patch[k]);
      recount(patch[k - 1], x[patch[k - 1]]);
      sum += gain_by_counts(patch[k], x[patch[k]]);
    }
    for (std::size_t k = 1; k < patch.size(); ++k) recount(patch[k - 1], !x[patch[k - 1]]);
    return sum;
  }

  template <class Flips>
  void accept(const BitString& x, Flips& flips) {
    for (const Position i : flips.all()) {
      for (const Literal each : formula_->occurrences[i]) {
        credit(each.index(), -1);
        truths_[each.index()].count += 1 - (2 * each.truth(x[i]));
        truths_[each.index()].variables ^= i;
        credit(each.index(), 1);
      }
    }
  }

 private:
  struct Truths {
    int count;
    Position variables;  // their exclusive or, which names a lone one
  };

  struct Bit {
    Weight gain;
    Weight most_shared;  // with any one other bit
    Weight tally;        // zero between calls of measure
  };

  [[nodiscard]] const Weight& unmeasured() const { return formula_->total; }

  // Any flip mends a violated clause, and one flip breaks a clause with a lone true literal.
  void credit(std::uint32_t clause, int times) {
    const auto [count, variables] = truths_[clause];
    const Weight& weight = formula_->weights[clause];
    add_times(bits_[count == 1 ? variables : 0].gain, -times * int{count == 1}, weight);
    if (count > 0) return;
    for (const Literal each : formula_->clauses[clause])
      add_times(bits_[each.index()].gain, times, weight);
  }

  // Bit i is now `bit`.
  void recount(Position i, bool bit) {
    for (const Literal each : formula_->occurrences[i]) {
      truths_[each.index()].count += 1 - (2 * each.truth(bit));
    }
  }

  // A clause changes if no other literal is true.
  [[nodiscard]] Weight gain_by_counts(Position i, bool bit) const {
    Weight gain{};
    for (const Literal each : formula_->occurrences[i]) {
      const int truth = each.truth(bit);
      const int changes = -int{truths_[each.index()].count == truth};
      add_times(gain, (1 - (2 * truth)) & changes, formula_->weights[each.index()]);
    }
    return gain;
  }

  // Done when first needed, since a large formula may get few evaluations. A long clause counts as
  // shared with every bit, so that the cost stays that of a few flips.
  void measure(Position i) {
    constexpr std::size_t kLong = 16;
    Weight most{};
    Weight long_ones{};
    for (const int times : {1, -1}) {
      for (const Literal occurrence : formula_->occurrences[i]) {
        const Weight& weight = formula_->weights[occurrence.index()];
        const auto clause = formula_->clauses[occurrence.index()];
        if (clause.size() > kLong) {
          add_times(long_ones, int{times > 0}, weight);
          continue;
        }
        for (const Literal other : clause) {
          add_times(bits_[other.index()].tally, times, weight);
          if (other.index() != i) most = std::max(most, bits_[other.index()].tally);
        }
      }
    }
    bits_[i].most_shared = most += long_ones;
  }

  Position n_;
  std::shared_ptr<const Formula<Weight>> formula_;
  std::vector<Truths> truths_;
  std::vector<Bit> bits_;
};

}  // namespace onefifth
