// The one loop, for every algorithm and problem.
#pragma once

#include <cstdint>
#include <exception>
#include <type_traits>
#include <utility>
#include <vector>

#include "onefifth/engines/family.hpp"
#include "onefifth/engines/parent.hpp"
#include "onefifth/engines/result.hpp"
#include "onefifth/hints.hpp"
#include "onefifth/random/generator.hpp"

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
        last_evaluation_(settings.budget) {}

  // Goes on until the run ends, or until keep_going(evaluations so far) is false.
  template <class KeepGoing>
  void advance(KeepGoing keep_going) {
    if (evaluations_ == 0) begin(parent_.evaluate());
    while (!finished() && keep_going(evaluations_)) {
      auto offspring = propose();
      observe(offspring, parent_.price(offspring));
    }
  }

  // The loop's three steps are public for callers who evaluate the strings themselves.
  void begin(const Fitness& fitness) {
    evaluations_ = 1;
    parent_.set_fitness(fitness);
    note_improvement(fitness);
  }

  ONEFIFTH_INLINE auto propose() { return algorithm_.propose(parent_, random_, patch_); }

  template <class Flips>
  ONEFIFTH_INLINE void observe(Flips& offspring, const Fitness& fitness) {
    ++evaluations_;
    if (ONEFIFTH_RARELY(parent_.best_fitness() < fitness)) {
      note_improvement(fitness);
      parent_.note_best(offspring, fitness);
    }
    try {
      algorithm_.select(parent_, offspring, fitness);
    } catch (const std::exception&) {
      if (!solved_) throw;  // a user's rule need have no answer once the target is reached
    }
  }

  [[nodiscard]] bool finished() const { return evaluations_ >= last_evaluation_; }
  [[nodiscard]] Count evaluations() const { return evaluations_; }
  [[nodiscard]] const Parent<Problem>& parent() const { return parent_; }

  [[nodiscard]] Result<Fitness> result() const {
    return {parent_.best_x(), parent_.best_fitness(),   evaluations_,
            solved_,          algorithm_.rate(parent_), trace_};
  }

  // For a run with no target, no trace and a memoryless problem: see AskTell.
  template <class Field>
  void persist(Field& field) {
    field("evaluations", evaluations_);
    random_.persist(field);
    parent_.persist(field);
    algorithm_.persist(field);
  }

 private:
  void note_improvement(const Fitness& fitness) {
    if (settings_.trace) trace_.push_back({evaluations_, fitness, algorithm_.rate(parent_)});
    solved_ = settings_.reached_by(fitness);
    if (solved_) last_evaluation_ = evaluations_;
  }

  const Settings<Fitness>& settings_;  // must outlive the run
  Algorithm algorithm_;
  Generator random_;
  std::conditional_t<Algorithm::kHasBrood, Family<Problem>, Parent<Problem>> parent_;
  Patch patch_;
  Count evaluations_ = 0;
  Count last_evaluation_;
  bool solved_ = false;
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
