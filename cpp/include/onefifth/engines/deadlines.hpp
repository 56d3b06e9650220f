#pragma once

#include <algorithm>

#include "onefifth/engines/result.hpp"

namespace onefifth {

// The evaluations after which a run ends and restarts, unless it improves first.
class Deadlines {
 public:
  template <class Fitness>
  explicit Deadlines(const Settings<Fitness>& settings)
      : budget_(settings.budget),
        patience_(settings.patience),
        restart_after_(settings.restart_after),
        end_(budget_) {}

  [[nodiscard]] Count end() const { return end_; }
  [[nodiscard]] Count restart() const { return restart_; }
  [[nodiscard]] Count next() const { return std::min(end_, restart_); }

  // A string is the best since the last start.
  void note_gain(Count now) {
    if (restart_after_ != kNever) restart_ = later(now, restart_after_);
  }

  // It is the best of all, too.
  void note_best(Count now) {
    if (patience_ != kNever) end_ = std::min(budget_, later(now, patience_));
  }

  void end_at(Count now) { end_ = now; }

  template <class Field>
  void persist(Field& field) {
    field("restart_at", restart_);
  }

 private:
  static Count later(Count now, Count wait) { return now + std::min(wait, kNever - now); }

  Count budget_;
  Count patience_;
  Count restart_after_;
  Count end_;
  Count restart_ = kNever;
};

}  // namespace onefifth
