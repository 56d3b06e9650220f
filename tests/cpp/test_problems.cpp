// Every patch price, accepted or not, against the problem's definition.
#include <doctest/doctest.h>

#include <cstdlib>

#include "onefifth/mutation/distinct_flips.hpp"
#include "onefifth/problems/jump.hpp"
#include "onefifth/problems/linear.hpp"
#include "onefifth/problems/max_sat.hpp"
#include "onefifth/problems/quadratic.hpp"

using namespace onefifth;
using Int = std::int64_t;

namespace {

Int any_weight(Generator& random) { return Int{random.below(41)} - 20; }

template <class Problem, class Definition>
void check_prices(Problem problem, Generator& random, Definition definition) {
  const Position n = problem.size();
  BitString x = BitString::uniform(n, random);
  Int fitness = problem.evaluate(x);
  REQUIRE(fitness == definition(x));
  DistinctFlips mutation;
  Patch patch;
  for (int step = 0; step < 60; ++step) {
    auto flips = mutation.draw(n, random.below(std::min(n, 6U) + 1), random, patch);
    BitString y = x;
    y.flip(patch);
    const Int price = problem.price(x, fitness, flips);
    REQUIRE(price == definition(y));
    if (random.below(2) == 0) continue;
    problem.accept(x, flips);
    x = y;
    fitness = price;
  }
}

}  // namespace

TEST_CASE("Jump and Linear price patches by their definitions") {
  Generator random(1);
  for (Position n = 1; n < 70; ++n) {
    const Position k = 1 + random.below(n);
    check_prices(Jump(n, k), random, [&](const BitString& x) -> Int {
      const Position ones = x.count_ones();
      return ones + k <= n || ones == n ? k + ones : n - ones;
    });
    std::vector<Int> weights(n);
    for (Int& weight : weights) weight = any_weight(random);
    check_prices(Linear(weights), random, [&](const BitString& x) {
      Int sum = 0;
      for (Position i = 0; i < n; ++i) sum += x[i] ? weights[i] : 0;
      return sum;
    });
  }
}

TEST_CASE("QUBO and MaxCut price patches with loops, parallel edges and negative weights") {
  Generator random(1);
  for (Position n = 1; n < 120; n += 1 + (n / 10)) {
    std::vector<Term<Int>> terms(random.below(n * n + 3));  // from sparse to dense
    for (auto& term : terms) term = {random.below(n), random.below(n), any_weight(random)};
    check_prices(Quadratic(n, terms), random, [&](const BitString& x) {
      Int sum = 0;
      for (const auto& [i, j, weight] : terms) sum += x[i] && x[j] ? weight : 0;
      return sum;
    });
    check_prices(max_cut(n, terms), random, [&](const BitString& x) {
      Int sum = 0;
      for (const auto& [i, j, weight] : terms) sum += x[i] != x[j] ? weight : 0;
      return sum;
    });
  }
}

TEST_CASE("MaxSAT prices patches with repeated, opposite and no literals") {
  Generator random(1);
  for (Position round = 0; round < 200; ++round) {
    const Position n = 1 + (round % 12);
    std::vector<Int> weights(random.below(30));
    std::vector<std::int32_t> literals;
    for (Int& weight : weights) {
      weight = random.below(100);
      for (Position left = random.below(6); left > 0; --left) {
        const auto variable = static_cast<std::int32_t>(1 + random.below(n));
        literals.push_back(random.below(2) == 0 ? variable : -variable);
      }
      literals.push_back(0);
    }
    check_prices(MaxSat(n, literals, weights), random, [&](const BitString& x) {
      Int sum = 0;
      auto weight = weights.begin();
      bool holds = false;
      for (const std::int32_t literal : literals) {
        if (literal != 0) {
          holds = holds || x[static_cast<Position>(std::abs(literal) - 1)] == (literal > 0);
        } else {
          sum -= std::exchange(holds, false) ? 0 : *weight;
          ++weight;
        }
      }
      return sum;
    });
  }
}
