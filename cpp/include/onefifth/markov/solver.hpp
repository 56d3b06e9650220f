// The runtime of the self-adjusting EA on LeadingOnes, without simulation.
//
// One pass goes up the levels. `pending` is the distribution of the rate at the moment a run first
// has at least this level. Half of it stays on the level, and half passes on for free.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <numeric>
#include <stdexcept>
#include <vector>

#include "onefifth/markov/level_system.hpp"

namespace onefifth {

struct Solution {
  std::vector<double> iterations;  // the mean number spent on each level
  double second_moment = 0;        // of all iterations
  double steps_at_min = 0;         // the mean number of steps that a limit cuts short
  double steps_at_max = 0;
  std::vector<Window> windows;  // where the rate lies on each level
  // For each level, the quantiles of the rate over all iterations, and over the improving ones.
  std::vector<double> rate_quantiles;
  std::vector<double> improving_rate_quantiles;
};

class Solver {
 public:
  // Throws std::length_error once the multiplications are set to pass `work_limit`.
  Solver(const Process& process, double work_limit, Worker& worker)
      : system_(process, 0.0, worker),
        worker_(worker),
        work_left_(work_limit),
        // A strict rule may stay at its lowest rate for 1 / min_rate iterations, so rarer events
        // count.
        tolerance_(1e-8 * (process.rule.strict && !process.resample ? process.rule.min_rate : 1)) {}

  Solution solve(Position target, const std::vector<double>& quantiles) {
    Solution solution;
    for (Position level = 0; level < target; ++level) {
      for (double& mass : pending_) mass /= 2;
      for (double& mass : pending_time_) mass /= 2;
      const std::vector<double> visits = visits_in_a_wide_enough_window(level, target);

      // Each visit weighted by its iteration's number: over a run of T, these sum to T (T + 1) / 2.
      std::vector<double> timed = pending_time_;
      for (std::size_t i = 0; i < timed.size(); ++i) timed[i] += visits[i];
      timed = system_.visits(std::move(timed));

      solution.iterations.push_back(total(visits));
      solution.second_moment += (2 * total(timed)) - total(visits);
      const auto [below, above] = system_.overflow(visits);
      solution.steps_at_min += below;
      solution.steps_at_max += above;
      solution.windows.push_back(window_);
      if (!quantiles.empty()) add_quantiles(visits, quantiles, solution);

      system_.add_improvements(visits, pending_);
      system_.add_improvements(timed, pending_time_);
      if (level % 8 == 7) trim(visits);
      worker_.finish_task();
    }
    return solution;
  }

 private:
  static double total(const std::vector<double>& mass) {
    return std::accumulate(mass.begin(), mass.end(), 0.0);
  }

  std::vector<double> visits_in_a_wide_enough_window(Position level, Position target) {
    const Window whole = system_.grid().whole();
    while (true) {
      // The first levels, where the rate travels far, say little about the cost of the rest.
      spend(level < 64 ? 1 : target - level);
      system_.factorise(level, window_);
      std::vector<double> visits = system_.visits(pending_);
      const auto [below, above] = system_.overflow(visits);
      const auto growth = static_cast<std::int64_t>(window_.size() / 2) + 16;
      Window wider = window_;
      if (!(below < tolerance_)) wider.first = std::max(window_.first - growth, whole.first);
      if (!(above < tolerance_)) wider.last = std::min(window_.last + growth, whole.last);
      if (wider == window_) return visits;
      move_to(wider);
    }
  }

  void spend(double levels_alike) {
    const auto points = static_cast<double>(window_.size());
    const auto down = static_cast<double>(system_.grid().reach_down(window_));
    const auto up = static_cast<double>(system_.grid().reach_up(window_));
    const double work = points * (100 + (down * up));
    if (points * (down + up + 20) > 2e7)
      throw std::length_error("its grid of rates would need too much memory");
    if (work > 2e9 || work * levels_alike > work_left_)
      throw std::length_error("its grid of rates would take too long");
    work_left_ -= work;
  }

  void trim(const std::vector<double>& visits) {
    const double negligible = 1e-3 * tolerance_;
    Window kept = window_;
    for (double cut = 0; kept.size() > 1; ++kept.first) {
      cut += visits[window_.index(kept.first)] + pending_[window_.index(kept.first)];
      if (cut > negligible) break;
    }
    for (double cut = 0; kept.size() > 1; --kept.last) {
      cut += visits[window_.index(kept.last)] + pending_[window_.index(kept.last)];
      if (cut > negligible) break;
    }
    move_to(kept);
  }

  void move_to(const Window& window) {
    pending_ = refit(pending_, window_, window);
    pending_time_ = refit(pending_time_, window_, window);
    window_ = window;
  }

  void add_quantiles(std::vector<double> mass, const std::vector<double>& quantiles,
                     Solution& solution) const {
    append_quantiles(mass, quantiles, solution.rate_quantiles);
    for (std::size_t i = 0; i < mass.size(); ++i) mass[i] *= system_.improvement_probability(i);
    append_quantiles(mass, quantiles, solution.improving_rate_quantiles);
  }

  void append_quantiles(std::vector<double> mass, const std::vector<double>& quantiles,
                        std::vector<double>& rates) const {
    std::partial_sum(mass.begin(), mass.end(), mass.begin());
    for (const double q : quantiles) {
      const auto offset =
          std::lower_bound(mass.begin(), mass.end(), q * mass.back()) - mass.begin();
      rates.push_back(system_.grid().rate(window_.first + offset));
    }
  }

  LevelSystem<double> system_;
  Worker& worker_;
  double work_left_;
  double tolerance_;
  Window window_;
  std::vector<double> pending_{1.0};
  std::vector<double> pending_time_{0.0};  // the same mass, weighted by the iterations so far
};

// E[z^iterations], on the windows that the Solver found.
inline Complex generating_function(const Process& process, const std::vector<Window>& windows,
                                   Complex one_minus_z, Worker& worker) {
  LevelSystem<Complex> system(process, one_minus_z, worker);
  std::vector<Complex> pending{1.0};
  Window window;
  for (Position level = 0; level < windows.size(); ++level) {
    pending = refit(pending, window, windows[level]);
    window = windows[level];
    for (Complex& mass : pending) mass = mass * 0.5;
    system.factorise(level, window);
    system.add_improvements(system.visits(pending), pending);
    worker.finish_task();
  }
  return std::accumulate(pending.begin(), pending.end(), Complex{});
}

}  // namespace onefifth
