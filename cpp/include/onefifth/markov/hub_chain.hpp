#pragma once

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

#include "onefifth/markov/banded_chain.hpp"

namespace onefifth {

// A banded chain with a few hubs, which any state may move to, as where a rule resets its rate.
// Such a move counts as an exit, and a small chain on the hubs says how often each is entered.
template <class T>
class HubChain {
 public:
  void reset(std::size_t states, std::size_t below, std::size_t above,
             std::vector<std::size_t> hubs) {
    band_.reset(states, below, above);
    states_ = states;
    hubs_ = std::move(hubs);
    far_moves_.clear();
    exits_.assign(hubs_.empty() ? 0 : states, T{});
  }

  void add_move(std::size_t from, std::size_t to, double chance) {
    const auto hub = std::find(hubs_.begin(), hubs_.end(), to);
    if (hub == hubs_.end()) {
      band_.move(from, to) += chance;
    } else {
      band_.exit(from) += chance;
      far_moves_.push_back({from, static_cast<std::size_t>(hub - hubs_.begin()), chance});
    }
  }

  void add_exit(std::size_t from, const T& chance) {
    band_.exit(from) += chance;
    if (!hubs_.empty()) exits_[from] += chance;
  }

  void factorise(Meter& meter) {
    band_.factorise(meter);
    tours_.clear();
    among_hubs_.reset(hubs_.size(), hubs_.size(), hubs_.size());
    for (std::size_t hub = 0; hub < hubs_.size(); ++hub) {
      meter.spend(0);
      Tour tour{std::vector<T>(states_), {}};
      tour.visits[hubs_[hub]] = T(1);
      among_hubs_.exit(hub) = tour.lost = band_.solve(tour.visits);
      for (std::size_t i = 0; i < states_; ++i) among_hubs_.exit(hub) += tour.visits[i] * exits_[i];
      for (const FarMove& move : far_moves_)
        among_hubs_.move(hub, move.hub) += tour.visits[move.from] * move.chance;
      tours_.push_back(std::move(tour));
    }
    among_hubs_.factorise(meter);
  }

  // As BandedChain's.
  T solve(std::vector<T>& mass) {
    T lost = band_.solve(mass);
    std::vector<T> entries(hubs_.size());
    for (const FarMove& move : far_moves_) entries[move.hub] += mass[move.from] * move.chance;
    lost += among_hubs_.solve(entries);
    for (std::size_t hub = 0; hub < hubs_.size(); ++hub) {
      lost += entries[hub] * tours_[hub].lost;
      for (std::size_t i = 0; i < states_; ++i) mass[i] += entries[hub] * tours_[hub].visits[i];
    }
    return lost;
  }

 private:
  struct FarMove {
    std::size_t from;
    std::size_t hub;
    double chance;
  };

  struct Tour {  // from a hub until the next
    std::vector<T> visits;
    T lost;
  };

  BandedChain<T> band_;
  BandedChain<T> among_hubs_;
  std::size_t states_ = 0;
  std::vector<std::size_t> hubs_;
  std::vector<FarMove> far_moves_;
  std::vector<T> exits_;
  std::vector<Tour> tours_;
};

}  // namespace onefifth
