// The chain engine for the self-adjusting EA. The kernel takes the plain steps; this file fills
// and empties its lanes, and takes the steps that it leaves undecided.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "onefifth/algorithms/success_rule.hpp"
#include "onefifth/engines/batch.hpp"
#include "onefifth/engines/chain/climb.hpp"
#include "onefifth/engines/chain/lanes.hpp"
#include "onefifth/markov/odds.hpp"

namespace onefifth {

class LaneEngine {
 public:
  LaneEngine(Position n, const SelfAdjustingEA& ea, Batch<std::int64_t>& batch, Worker& worker)
      : n_(n), ea_(ea), batch_(batch), worker_(worker), share_(batch, worker) {}

  // Keeps up to `lanes` runs going, until the batch has no more.
  void work(LaneKernel kernel, std::size_t lanes) {
    const SuccessRule& rule = ea_.rule;
    const LaneRule lane_rule{static_cast<double>(n_), rule.strict ? rule.decrease : rule.increase,
                             rule.decrease,           rule.min_rate,
                             rule.max_rate,           ea_.resample};
    refill(lanes);
    while (!runs_.empty() && worker_.keep_going(clock_ + 1)) {
      const Count budget_left = batch_.settings.budget - (clock_ - oldest_start_ + 1);
      const LaneStop stop =
          kernel(lanes_, lane_rule, runs_.size(), std::min<Count>(budget_left, 1U << 14U));
      clock_ += stop.steps;
      bool some_ended = stop.steps == budget_left;
      for (std::uint32_t bits = stop.undecided; bits != 0; bits &= bits - 1) {
        const auto lane = static_cast<std::size_t>(__builtin_ctz(bits));
        step_exactly(lane);
        some_ended = some_ended || runs_[lane].climb.solved();
      }
      if (some_ended) refill(lanes);
    }
    while (!runs_.empty()) retire(0);
    share_.close();
  }

 private:
  struct LaneRun {
    std::size_t index;
    Count start;  // the clock at its first evaluation
    Climb climb;
  };

  [[nodiscard]] Count evaluations(std::size_t lane) const { return clock_ - runs_[lane].start + 1; }

  [[nodiscard]] bool ended(std::size_t lane) const {
    return runs_[lane].climb.solved() || evaluations(lane) >= batch_.settings.budget;
  }

  void step_exactly(std::size_t lane) {
    Climb& climb = runs_[lane].climb;
    SuccessRule rule = ea_.rule;
    rule.current = lanes_.previous_rate[lane];
    const Odds odds = RateOdds(rule.current, n_, ea_.resample).on_level(climb.level());
    const double past_worse = lanes_.draw[lane] - odds.worse;
    const bool better = past_worse >= 0 && past_worse < odds.better && climb.level() < n_;
    if (better) {
      climb.improve();
      climb.trace(evaluations(lane), rule.current);
      lanes_.level[lane] = climb.level();
    }
    if (past_worse < 0) {
      rule.after_worse();
    } else {
      rule.after_accepted(better);
    }
    lanes_.rate[lane] = rule.current;
  }

  void refill(std::size_t lanes) {
    for (std::size_t lane = runs_.size(); lane-- > 0;) {
      if (ended(lane)) retire(lane);
    }
    while (runs_.size() < lanes) {
      const auto index = share_.claim();
      if (!index) break;
      begin(*index);
      if (ended(runs_.size() - 1)) retire(runs_.size() - 1);
    }
    oldest_start_ = clock_;
    for (const LaneRun& run : runs_) oldest_start_ = std::min(oldest_start_, run.start);
  }

  void begin(std::size_t index) {
    const std::size_t lane = runs_.size();
    runs_.push_back({index, clock_, Climb(n_, batch_.settings, batch_.seeds[index])});
    Climb& climb = runs_.back().climb;
    climb.trace(1, ea_.rule.current);
    // Hashed, since a state made of raw outputs would be related to the generator that gave them.
    const std::uint64_t seed = climb.random().bits();
    for (std::size_t word = 0; word < 4; ++word) lanes_.state[word][lane] = split_mix(seed, word);
    lanes_.rate[lane] = ea_.rule.current;
    lanes_.level[lane] = climb.level();
  }

  // The last run moves into the gap, so the live lanes fill as few vectors as they can.
  void retire(std::size_t lane) {
    share_.record(runs_[lane].index,
                  runs_[lane].climb.finish(evaluations(lane), lanes_.rate[lane]));
    const std::size_t last = runs_.size() - 1;
    for (auto& words : lanes_.state) words[lane] = words[last];
    lanes_.rate[lane] = lanes_.rate[last];
    lanes_.level[lane] = lanes_.level[last];
    if (lane != last) runs_[lane] = std::move(runs_[last]);
    runs_.pop_back();
  }

  Lanes lanes_{};
  Position n_;
  const SelfAdjustingEA& ea_;
  Batch<std::int64_t>& batch_;
  Worker& worker_;
  Batch<std::int64_t>::Share share_;
  std::vector<LaneRun> runs_;
  Count clock_ = 0;  // the steps that every live lane takes together
  Count oldest_start_ = 0;
};

}  // namespace onefifth
