// The one loop, for every algorithm and problem.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <exception>
#include <optional>
#include <type_traits>
#include <utility>
#include <vector>

#include "onefifth/engines/deadlines.hpp"
#include "onefifth/engines/family.hpp"
#include "onefifth/engines/parent.hpp"
#include "onefifth/engines/pass_over.hpp"
#include "onefifth/engines/result.hpp"
#include "onefifth/foreign_call.hpp"
#include "onefifth/hints.hpp"
#include "onefifth/random/generator.hpp"
#include "onefifth/wide.hpp"

namespace onefifth {

template <class Problem, class Algorithm>
class Run {
 public:
  using Fitness = typename Problem::Fitness;

  Run(const Problem& problem, Algorithm algorithm, const Settings<Fitness>& settings,
      std::uint64_t seed)
      : settings_(settings),
        algorithm_(std::move(algorithm)),
        random_(seed),
        parent_(problem,
                settings.start ? *settings.start : BitString::uniform(problem.size(), random_)),
        deadlines_(settings) {
    if (settings.restart_after != kNever) fresh_.emplace(algorithm_);
  }

  // Goes on until the run ends, or until keep_going(evaluations so far) is false.
  template <class KeepGoing>
  void advance(KeepGoing keep_going) {
    [[maybe_unused]] const auto listening = listen();
    do {
      restart_if_due();
      if (starting_) begin(parent_.evaluate());
      while (evaluations_ < pause_ && keep_going(evaluations_)) {
        auto offspring = propose();
        observe(offspring, parent_.price(offspring));
        pass_over(algorithm_, parent_, random_, evaluations_, pause_, keep_going);  // a shortcut
      }
      if (std::exchange(has_news_, false)) tell_the_news();
    } while (!finished() && keep_going(evaluations_));
  }

  // The loop's steps are public for callers who evaluate the strings themselves.
  auto listen() { return listen_to(algorithm_); }

  void restart_if_due() {
    if (starting_ || evaluations_ < deadlines_.restart() || !fresh_) return;
    if (!earlier_is_best()) earlier_ = {true, parent_.best_x(), parent_.best_fitness()};
    parent_.restart(BitString::uniform(parent_.size(), random_));
    algorithm_ = *fresh_;
    starting_ = true;
  }

  void begin(const Fitness& fitness) {
    ++evaluations_;
    starting_ = false;
    parent_.set_fitness(fitness);
    if (evaluations_ == 1) started_feasible_ = settings_.start && settings_.is_feasible(fitness);
    note_gain(fitness);
  }

  ONEFIFTH_INLINE auto propose() { return algorithm_.propose(parent_, random_, patch_); }

  template <class Flips>
  ONEFIFTH_INLINE void observe(Flips& offspring, const Fitness& fitness) {
    ++evaluations_;
    if constexpr (kMayBeNoisy<Problem>) {
      if (offspring.all().empty()) note_copy(fitness);
    }
    if (ONEFIFTH_RARELY(parent_.best_fitness() < fitness)) {
      note_gain(fitness);
      parent_.note_best(offspring, fitness);
    }
    try {
      algorithm_.select(parent_, offspring, fitness);
    } catch (const std::exception&) {
      if (!solved_) throw;  // a user's rule need have no answer once the target is reached
    }
  }

  [[nodiscard]] bool finished() const { return evaluations_ >= deadlines_.end(); }
  [[nodiscard]] bool is_noisy() const { return is_noisy_; }
  [[nodiscard]] bool starting() const { return starting_; }
  [[nodiscard]] Count evaluations() const { return evaluations_; }
  [[nodiscard]] const Parent<Problem>& parent() const { return parent_; }

  [[nodiscard]] Result<Fitness> result() const {
    const bool earlier = earlier_is_best();
    return {earlier ? earlier_.x : parent_.best_x(),
            earlier ? earlier_.fitness : parent_.best_fitness(),
            evaluations_,
            solved_,
            algorithm_.rate(parent_),
            trace_,
            doubts()};
  }

  // For a run with no target, no trace and a memoryless problem: see AskTell.
  template <class Field>
  void persist(Field& field) {
    field("evaluations", evaluations_);
    random_.persist(field);
    parent_.persist(field);
    algorithm_.persist(field);
    deadlines_.persist(field);
    field("starting", starting_);
    field("restarted", earlier_.exists);
    if (earlier_.exists) {
      field("earlier_x", earlier_.x);
      field("earlier_fitness", earlier_.fitness);
    }
  }

 private:
  // The best string before the last restart.
  struct Earlier {
    bool exists = false;
    BitString x;
    Fitness fitness{};
  };

  [[nodiscard]] bool earlier_is_best() const {
    return earlier_.exists && (starting_ || !(earlier_.fitness < parent_.best_fitness()));
  }

  [[nodiscard]] unsigned doubts() const {
    const bool in_vain = started_feasible_ && earlier_.exists && !restart_was_feasible_;
    return (is_noisy_ ? kNoisy : 0U) | (in_vain ? kRestartsInfeasible : 0U);
  }

  // Sums that are taken in another order may differ in their last digits.
  void note_copy(const Fitness& fitness) {
    const double now = to_real(fitness, 0);
    const double before = to_real(parent_.fitness(), 0);
    if (std::abs(now - before) > 1e-9 * std::min(std::abs(now), std::abs(before))) is_noisy_ = true;
  }

  void note_gain(const Fitness& fitness) {
    if (earlier_.exists && settings_.is_feasible(fitness)) restart_was_feasible_ = true;
    deadlines_.note_gain(evaluations_);
    if (!earlier_.exists || earlier_.fitness < fitness) {
      if (settings_.trace) trace_.push_back({evaluations_, fitness, algorithm_.rate(parent_)});
      deadlines_.note_best(evaluations_);
      solved_ = settings_.reached_by(fitness);
      if (solved_) deadlines_.end_at(evaluations_);
      has_news_ = static_cast<bool>(settings_.callback);
    }
    pause_ = has_news_ ? evaluations_ : deadlines_.next();
  }

  void tell_the_news() {
    if (settings_.callback(result())) deadlines_.end_at(evaluations_);
    pause_ = deadlines_.next();
  }

  const Settings<Fitness>& settings_;  // must outlive the run
  Algorithm algorithm_;
  Generator random_;
  std::conditional_t<Algorithm::kHasBrood, Family<Problem>, Parent<Problem>> parent_;
  Patch patch_;
  Count evaluations_ = 0;
  Count pause_ = 0;  // until then, there is nothing to do but to try offspring
  Deadlines deadlines_;
  bool starting_ = true;  // the parent has not been evaluated
  bool solved_ = false;
  bool has_news_ = false;
  bool is_noisy_ = false;
  bool started_feasible_ = false;
  bool restart_was_feasible_ = false;
  std::optional<Algorithm> fresh_;
  Earlier earlier_;
  std::vector<Improvement<Fitness>> trace_;
};

template <class Problem, class Algorithm>
Result<typename Problem::Fitness> run(const Problem& problem, const Algorithm& algorithm,
                                      const Settings<typename Problem::Fitness>& settings,
                                      std::uint64_t seed) {
  Run<Problem, Algorithm> state(problem, algorithm, settings, seed);
  state.advance([](Count /*evaluations*/) { return true; });
  return state.result();
}

}  // namespace onefifth
