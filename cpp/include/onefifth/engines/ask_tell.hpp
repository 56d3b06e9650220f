// A run whose strings the caller evaluates.
#pragma once

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <utility>

#include "onefifth/engines/run.hpp"
#include "onefifth/mutation/listed_flips.hpp"
#include "onefifth/problems/problem.hpp"

namespace onefifth {

// A problem that is priced elsewhere.
template <class Value>
struct Outside : Memoryless {
  using Fitness = Value;
  using Memoryless::Memoryless;
  static constexpr bool kIsUsers = true;
};

template <class Fitness, class Algorithm>
class AskTell {
 public:
  // `settings` must outlive it.
  AskTell(Position n, Algorithm algorithm, const Settings<Fitness>& settings, std::uint64_t seed)
      : run_(Outside<Fitness>(n), std::move(algorithm), settings, seed) {}

  // The same string until it is told.
  BitString ask() {
    if (!asked_) {
      run_.restart_if_due();
      offspring_ = run_.starting() ? Patch() : run_.propose().all();
    }
    asked_ = true;
    BitString x = run_.parent().x();
    x.flip(offspring_);
    return x;
  }

  void tell(const Fitness& fitness) {
    if (!asked_) throw std::invalid_argument("there is no string to tell a value for: ask first");
    asked_ = false;
    if (run_.starting()) {
      run_.begin(fitness);
    } else {
      [[maybe_unused]] const auto listening = run_.listen();
      ListedFlips flips(offspring_);
      run_.observe(flips, fitness);
    }
  }

  [[nodiscard]] bool finished() const { return run_.finished(); }
  [[nodiscard]] bool is_noisy() const { return run_.is_noisy(); }

  [[nodiscard]] std::optional<Result<Fitness>> result() const {
    return run_.evaluations() == 0 ? std::nullopt : std::optional(run_.result());
  }

  // Calls field(name, value) for all that changes, to save it or to restore it. The offspring is
  // among it, so a release with another random stream still knows which string it is told about.
  template <class Field>
  void persist(Field& field) {
    field("asked", asked_);
    field("offspring", offspring_);
    run_.persist(field);
  }

 private:
  Run<Outside<Fitness>, Algorithm> run_;
  bool asked_ = false;
  Patch offspring_;
};

}  // namespace onefifth
