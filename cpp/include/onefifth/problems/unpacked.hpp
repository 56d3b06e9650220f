#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "onefifth/problems/cache.hpp"
#include "onefifth/problems/problem.hpp"

namespace onefifth {

inline void unpack(const BitString& x, std::int64_t* bits) {
  for (Position i = 0; i < x.size(); ++i) bits[i] = std::int64_t{x[i]};
}

// A problem for objectives that read a whole string, one integer to a bit. The objective has
// `Fitness operator()(write)`, and calls write(pointer) to get a copy that is its own.
template <class Objective>
class Unpacked {
 public:
  using Fitness = typename Objective::Fitness;
  static constexpr bool kIsUsers = true;

  Unpacked(Position n, Objective objective, bool cache = false)
      : n_(n), objective_(std::move(objective)) {
    if (cache) cache_.emplace(n);
  }

  [[nodiscard]] Position size() const { return n_; }

  void set_parent(const BitString& x) {
    parent_.resize(n_);
    unpack(x, parent_.data());
  }

  Fitness evaluate(const BitString& x) {
    set_parent(x);
    return value_of(x, {});
  }

  template <class Flips>
  Fitness price(const BitString& x, const Fitness& /*fitness*/, Flips& flips) {
    return value_of(x, flips.all());
  }

  template <class Flips>
  void accept(const BitString& /*x*/, Flips& flips) {
    for (const Position i : flips.all()) parent_[i] ^= 1;
  }

 private:
  Fitness value_of(const BitString& x, const Patch& patch) {
    if (!cache_) return call(patch);
    Cache<Fitness>& cache = *cache_;
    BitString offspring = x;
    offspring.flip(patch);
    if (const auto known = cache.find(offspring)) return *known;
    Fitness value = call(patch);
    cache.add(offspring, value);
    return value;
  }

  Fitness call(const Patch& patch) {
    return objective_([&](std::int64_t* bits) {
      std::copy(parent_.begin(), parent_.end(), bits);
      for (const Position i : patch) bits[i] ^= 1;
    });
  }

  Position n_;
  Objective objective_;
  std::vector<std::int64_t> parent_;
  std::optional<Cache<Fitness>> cache_;
};

}  // namespace onefifth
