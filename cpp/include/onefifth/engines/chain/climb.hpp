#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>

#include "onefifth/engines/result.hpp"
#include "onefifth/random/generator.hpp"

namespace onefifth {

// A run on LeadingOnes without its string: the levels that it reaches, and when.
class Climb {
 public:
  Climb(Position n, const Settings<std::int64_t>& settings, std::uint64_t seed)
      : n_(n), settings_(&settings), random_(seed) {
    pass_free_levels();
  }

  [[nodiscard]] Position level() const { return level_; }
  [[nodiscard]] bool solved() const { return settings_->reached_by(level_); }
  Generator& random() { return random_; }

  void improve() {
    ++level_;
    pass_free_levels();
  }

  void trace(Count evaluations, double rate) {
    if (settings_->trace) trace_.push_back({evaluations, level_, rate});
  }

  // Given the level, the rest of the string is uniform.
  Result<std::int64_t> finish(Count evaluations, double rate) {
    BitString x = BitString::uniform(n_, random_);
    x.fill_prefix(level_);
    if (level_ < n_ && x[level_]) x.flip(level_);
    return {std::move(x), level_, evaluations, solved(), rate, std::move(trace_)};
  }

 private:
  // Each next bit is already right with probability 1/2.
  void pass_free_levels() {
    std::uint64_t wrong = random_.bits();
    for (; wrong == 0; wrong = random_.bits()) level_ += 64;
    level_ = std::min(level_ + static_cast<Position>(__builtin_ctzll(wrong)), n_);
  }

  Position n_;
  Position level_ = 0;
  const Settings<std::int64_t>* settings_;
  Generator random_;
  std::vector<Improvement<std::int64_t>> trace_;
};

}  // namespace onefifth
