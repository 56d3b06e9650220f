#pragma once

#include <algorithm>
#include <cstddef>
#include <vector>

#include "onefifth/markov/complex.hpp"

namespace onefifth {

// An absorbing chain whose moves go at most `below` states down and `above` states up.
//
// Each pivot is the sum of what leaves its state, not 1 minus what stays (Grassmann, Taksar and
// Heyman). Nothing is subtracted, so an exit probability of 1e-15 keeps all its digits.
template <class T>
class BandedChain {
 public:
  void reset(std::size_t states, std::size_t below, std::size_t above) {
    below_ = below;
    above_ = above;
    band_.assign(states * (below + above + 1), T{});
    exits_.assign(states, T{});
  }

  // Rounding can put a speck of a step's mass just past the band. It is kept on the band's edge.
  T& move_within_band(std::size_t from, std::size_t to) {
    return move(from, std::clamp(to, from - std::min(from, below_), from + above_));
  }

  T& exit(std::size_t from) { return exits_[from]; }

  // Eliminates the states from the lowest up. check() is called for each, and may throw.
  template <class Check>
  void factorise(Check check) {
    for (std::size_t k = 0; k < exits_.size(); ++k) {
      check();
      T* const pivot_row = &move(k, k);
      const std::size_t width = reach(k, above_);
      T leaving = exits_[k];
      for (std::size_t j = 1; j <= width; ++j) leaving += pivot_row[j];
      const T visits_per_entry = inverse(leaving);
      pivot_row[0] = visits_per_entry;
      for (std::size_t i = k + reach(k, below_); i > k; --i) {
        T* const row = &move(i, k);
        const T factor = row[0] * visits_per_entry;
        row[0] = factor;
        for (std::size_t j = 1; j <= width; ++j) row[j] += factor * pivot_row[j];
        exits_[i] += factor * exits_[k];
      }
    }
  }

  // Turns the mass that enters each state into the expected visits to it.
  void solve(std::vector<T>& mass) {
    for (std::size_t k = 0; k < mass.size(); ++k) {
      const T* const row = &move(k, k);
      const T visits = mass[k] * row[0];
      mass[k] = visits;
      for (std::size_t j = 1, width = reach(k, above_); j <= width; ++j)
        mass[k + j] += visits * row[j];
    }
    for (std::size_t i = mass.size(); i-- > 0;) {
      const T visits = mass[i];
      for (std::size_t k = i - std::min(i, below_); k < i; ++k) mass[k] += visits * move(i, k);
    }
  }

 private:
  T& move(std::size_t from, std::size_t to) {
    return band_[(from * (below_ + above_)) + below_ + to];
  }

  [[nodiscard]] std::size_t reach(std::size_t k, std::size_t band) const {
    return std::min(band, exits_.size() - 1 - k);
  }

  std::size_t below_ = 0;
  std::size_t above_ = 0;
  std::vector<T> band_;
  std::vector<T> exits_;
};

}  // namespace onefifth
