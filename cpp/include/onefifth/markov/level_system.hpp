// The walk of the self-adjusting rate on one level of LeadingOnes, until an improvement.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <utility>
#include <vector>

#include "onefifth/engines/workers.hpp"
#include "onefifth/markov/banded_chain.hpp"
#include "onefifth/markov/odds.hpp"
#include "onefifth/markov/rate_grid.hpp"

namespace onefifth {

struct Process {
  Position n;
  SuccessRule::Parameters rule;
  bool resample;
  Resolution resolution;
};

struct Stopped : std::runtime_error {
  Stopped() : std::runtime_error("the solver was stopped") {}
};

// Each iteration is weighted by z: 1 for probabilities, complex for the generating function.
// A step out of the window ends on its edge, so no mass is lost.
template <class T>
class LevelSystem {
 public:
  LevelSystem(const Process& process, T one_minus_z, const Worker& worker)
      : process_(process),
        grid_(process.rule, process.resolution),
        z_(T{1} - one_minus_z),
        one_minus_z_(one_minus_z),
        worker_(worker) {}

  [[nodiscard]] const RateGrid& grid() const { return grid_; }
  [[nodiscard]] double improvement_probability(std::size_t i) const { return points_[i].better; }

  void factorise(Position level, const Window& window) {
    if (points_.empty() || !(window == window_)) place_points(window);
    chain_.reset(window.size(), grid_.reach_down(window), grid_.reach_up(window));
    for (std::size_t i = 0; i < points_.size(); ++i) {
      Point& point = points_[i];
      const Odds odds = point.odds.on_level(level);
      point.better = odds.better;
      point.failure = process_.rule.strict ? 1 - odds.better : odds.worse;
      const double equal_success = std::max(1 - odds.better - point.failure, 0.0);
      const auto moves = [&](std::size_t to) -> T& { return chain_.move_within_band(i, to); };
      deposit(moves, point.down, z_ * point.failure);
      deposit(moves, point.up, z_ * equal_success);
      chain_.exit(i) = one_minus_z_ + (z_ * odds.better);
    }
    chain_.factorise([this] {
      if (worker_.stopping()) throw Stopped();
    });
  }

  std::vector<T> visits(std::vector<T> entering) {
    chain_.solve(entering);
    return entering;
  }

  // Adds the mass that leaves the level, at its raised rate.
  void add_improvements(const std::vector<T>& visits, std::vector<T>& mass) const {
    const auto entries = [&](std::size_t to) -> T& { return mass[to]; };
    for (std::size_t i = 0; i < points_.size(); ++i)
      deposit(entries, points_[i].up, z_ * visits[i] * points_[i].better);
  }

  // The expected number of steps that end on or past the lower and the upper edge.
  [[nodiscard]] std::pair<double, double> overflow(const std::vector<double>& visits) const {
    double below = 0;
    double above = 0;
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const Point& point = points_[i];
      if (passes_first(point.down)) below += visits[i] * point.failure;
      if (passes_last(point.up)) above += visits[i] * (1 - point.failure);
    }
    return {below, above};
  }

 private:
  struct Point {
    RateOdds odds;
    RateGrid::Landing down;
    RateGrid::Landing up;
    double failure = 0;
    double better = 0;
  };

  [[nodiscard]] bool passes_first(const RateGrid::Landing& landing) const {
    return landing.lower < window_.first + (landing.upper_share == 0 ? 1 : 0);
  }

  [[nodiscard]] bool passes_last(const RateGrid::Landing& landing) const {
    return landing.lower >= window_.last - (landing.upper_share == 1 ? 1 : 0);
  }

  void place_points(const Window& window) {
    window_ = window;
    points_.clear();
    for (std::int64_t j = window.first; j <= window.last; ++j) {
      points_.push_back({RateOdds(grid_.rate(j), process_.n, process_.resample),
                         grid_.after_failure(j), grid_.after_success(j)});
    }
  }

  template <class Mass>
  void deposit(Mass mass, const RateGrid::Landing& landing, T amount) const {
    mass(window_.index(landing.lower)) += amount * (1 - landing.upper_share);
    mass(window_.index(landing.lower + 1)) += amount * landing.upper_share;
  }

  Process process_;
  RateGrid grid_;
  T z_;
  T one_minus_z_;
  const Worker& worker_;
  Window window_;
  std::vector<Point> points_;
  BandedChain<T> chain_;
};

}  // namespace onefifth
