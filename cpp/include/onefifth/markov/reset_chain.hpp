#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "onefifth/markov/banded_chain.hpp"

namespace onefifth {

// A banded chain with a few reset states, which any state may move to, as where a rule resets its
// rate. Such a move counts as an exit, and a small chain on the reset states says how often each is
// entered.
template <class T>
class ResetChain {
 public:
  void reset(std::size_t states, std::size_t below, std::size_t above,
             std::vector<std::size_t> reset_states) {
    band_.reset(states, below, above);
    states_ = states;
    reset_states_ = std::move(reset_states);
    far_moves_.clear();
    exits_.assign(reset_states_.empty() ? 0 : states, T{});
  }

  void add_move(std::size_t from, std::size_t to, double chance) {
    const auto reset_state = std::find(reset_states_.begin(), reset_states_.end(), to);
    if (reset_state == reset_states_.end()) {
      band_.move(from, to) += chance;
    } else {
      band_.exit(from) += chance;
      far_moves_.push_back(
          {from, static_cast<std::size_t>(reset_state - reset_states_.begin()), chance});
    }
  }

  void add_exit(std::size_t from, const T& chance) {
    band_.exit(from) += chance;
    if (!reset_states_.empty()) exits_[from] += chance;
  }

  void factorise(Meter& meter) {
    band_.factorise(meter);
    tours_.clear();
    among_reset_states_.reset(reset_states_.size(), reset_states_.size(), reset_states_.size());
    for (std::size_t reset_state = 0; reset_state < reset_states_.size(); ++reset_state) {
      meter.spend(0);
      Tour tour{std::vector<T>(states_), {}};
      tour.visits[reset_states_[reset_state]] = T(1);
      among_reset_states_.exit(reset_state) = tour.lost = band_.solve(tour.visits);
      for (std::size_t i = 0; i < states_; ++i)
        among_reset_states_.exit(reset_state) += tour.visits[i] * exits_[i];
      for (const FarMove& move : far_moves_)
        among_reset_states_.move(reset_state, move.reset_state) +=
            tour.visits[move.from] * move.chance;
      tours_.push_back(std::move(tour));
    }
    among_reset_states_.factorise(meter);
  }

  // As BandedChain's.
  T solve(std::vector<T>& mass) {
    T lost = band_.solve(mass);
    std::vector<T> entries(reset_states_.size());
    for (const FarMove& move : far_moves_)
      entries[move.reset_state] += mass[move.from] * move.chance;
    lost += among_reset_states_.solve(entries);
    for (std::size_t reset_state = 0; reset_state < reset_states_.size(); ++reset_state) {
      lost += entries[reset_state] * tours_[reset_state].lost;
      for (std::size_t i = 0; i < states_; ++i)
        mass[i] += entries[reset_state] * tours_[reset_state].visits[i];
    }
    return lost;
  }

 private:
  struct FarMove {
    std::size_t from;
    std::size_t reset_state;
    double chance;
  };

  struct Tour {  // from a reset state until the next
    std::vector<T> visits;
    T lost;
  };

  BandedChain<T> band_;
  BandedChain<T> among_reset_states_;
  std::size_t states_ = 0;
  std::vector<std::size_t> reset_states_;
  std::vector<FarMove> far_moves_;
  std::vector<T> exits_;
  std::vector<Tour> tours_;
};

}  // namespace onefifth
