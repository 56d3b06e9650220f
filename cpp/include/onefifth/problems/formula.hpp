#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <utility>
#include <vector>

#include "onefifth/problems/incidence.hpp"

namespace onefifth {

// A variable in a clause, seen from either of the two.
struct Literal {
  std::uint32_t packed;  // twice the other's number, plus 1 if the variable is negated

  [[nodiscard]] std::uint32_t index() const { return packed / 2; }
  [[nodiscard]] int truth(bool bit) const {
    return static_cast<int>(packed % 2) ^ int { bit };
  }
};

// Weighted clauses, in which no variable occurs twice.
template <class Weight>
struct Formula {
  std::vector<Weight> weights;
  Weight total{};
  Incidence<Literal> clauses;
  Incidence<Literal> occurrences;

  // `literals` holds the clauses as in DIMACS, each ended by 0.
  Formula(Position n, const std::vector<std::int32_t>& literals, std::vector<Weight> clause_weights)
      : weights(std::move(clause_weights)) {
    const auto count = static_cast<std::uint32_t>(weights.size());
    clauses = Incidence<Literal>(count, [&](auto put) {
      std::uint32_t clause = 0;
      for (const std::int32_t literal : literals) {
        if (literal == 0) {
          ++clause;
        } else {
          put(clause,
              {static_cast<std::uint32_t>((2 * std::abs(literal)) - (literal < 0 ? 1 : 2))});
        }
      }
    });
    for (const Weight& weight : weights) total += weight;
    auto weight = weights.begin();
    clauses.tidy_each([&](Literal* first, Literal* last) { return tidy(first, last, *weight++); });
    occurrences = Incidence<Literal>(n, [&](auto put) {
      for (std::uint32_t clause = 0; clause < count; ++clause) {
        for (const Literal each : clauses[clause])
          put(each.index(), {(2 * clause) + (each.packed % 2)});
      }
    });
  }

 private:
  // A clause that has a variable in both signs always holds.
  static Literal* tidy(Literal* first, Literal* last, Weight& weight) {
    const auto not_before = [](Literal a, Literal b) { return a.index() >= b.index(); };
    const auto differ = [&] {
      return first[0].index() != first[1].index() && first[0].index() != first[2].index() &&
             first[1].index() != first[2].index();
    };
    if (last - first == 3 ? differ() : std::adjacent_find(first, last, not_before) == last)
      return last;
    std::sort(first, last, [](Literal a, Literal b) { return a.packed < b.packed; });
    return std::unique(first, last, [&](Literal a, Literal b) {
      if ((a.packed ^ b.packed) == 1) weight = Weight{};
      return a.index() == b.index();
    });
  }
};

}  // namespace onefifth
