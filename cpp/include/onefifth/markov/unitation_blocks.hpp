// A function of the number of ones. Each number is a phase, and those of one fitness form a block.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <numeric>
#include <utility>
#include <vector>

#include "onefifth/markov/landscape.hpp"
#include "onefifth/markov/spread.hpp"

namespace onefifth {

struct Profile {
  std::vector<std::size_t> blocks;  // by the number of ones, as is `starts`
  std::vector<double> starts;
  double depth;  // improvements below e^-depth of them all may be left out
};

class UnitationBlocks : public Landscape {
 public:
  UnitationBlocks(std::shared_ptr<const Profile> profile, Mutation mutation)
      : profile_(std::move(profile)),
        mutation_(std::move(mutation)),
        n_(static_cast<std::int64_t>(profile_->blocks.size()) - 1),
        spread_(n_),
        order_(profile_->blocks.size()) {
    const auto& blocks = profile_->blocks;
    std::iota(order_.begin(), order_.end(), 0);
    std::sort(order_.begin(), order_.end(), [&](std::size_t a, std::size_t b) {
      return std::pair(blocks[a], a) < std::pair(blocks[b], b);
    });
    fewest_.assign(blocks[order_.back()] + 2, blocks.size());
    for (std::size_t ones = blocks.size(); ones-- > 0;) fewest_[blocks[ones]] = ones;
    for (std::size_t block = fewest_.size() - 1; block-- > 0;)
      fewest_[block] = std::min(fewest_[block], fewest_[block + 1]);
  }

  [[nodiscard]] std::size_t all_phases() const override { return order_.size(); }
  [[nodiscard]] std::vector<std::size_t> phases(std::size_t block) const override {
    return {first_of(block), first_of(block + 1)};
  }
  [[nodiscard]] double start(std::size_t /*block*/, std::size_t ones) const override {
    return profile_->starts[ones];
  }
  [[nodiscard]] double start_past(std::size_t block) const override {
    return std::accumulate(first_of(block + 1), order_.end(), 0.0,
                           [&](double sum, std::size_t ones) { return sum + start(0, ones); });
  }
  [[nodiscard]] double entering_share() const override { return 1; }

  // With tails cut, blocks get cheaper after the start, but on average no more than 8 times. A
  // plateau is a case of its own.
  [[nodiscard]] std::size_t alike(std::size_t block, std::size_t left) const override {
    const auto near_the_start = static_cast<std::size_t>(8 * std::sqrt(n_));
    if (first_of(block + 1) - first_of(block) > 2) return 1;
    return profile_->depth < Spread::kAll ? std::clamp(near_the_start, left / 8, left) : left;
  }

  void find(std::size_t block, const Point* points, std::size_t count, Transitions& found,
            Meter& meter) override {
    const std::vector<std::size_t> own = phases(block);
    const auto width = static_cast<double>(own.size());
    meter.hold(static_cast<double>(count) * width * width);
    found.rows.clear();
    found.equal.clear();
    found.gains.clear();
    for (std::size_t i = 0; i < count; ++i) {
      for (const std::size_t ones : own) {
        meter.hold(3 * static_cast<double>(found.gains.size()));  // and the mass that they move
        found.rows.push_back(deep_enough(block, ones, points[i].size, found.gains, meter));
        for (const std::size_t other : own) found.equal.push_back(chance(other));
      }
    }
  }

 private:
  [[nodiscard]] std::vector<std::size_t>::const_iterator first_of(std::size_t block) const {
    return std::partition_point(order_.begin(), order_.end(),
                                [&](std::size_t ones) { return profile_->blocks[ones] < block; });
  }

  [[nodiscard]] double chance(std::size_t ones) const {
    const auto count = static_cast<std::int64_t>(ones);
    return count < counts_.first || count > counts_.last ? 0 : chances_[count - counts_.first];
  }

  // The rarer an improvement is, the further the tails must reach. Neighbours need about the same.
  Transitions::Row deep_enough(std::size_t block, std::size_t ones, double size,
                               std::vector<double>& gains, Meter& meter) {
    const std::size_t begin = gains.size();
    while (true) {
      const double depth = std::min(profile_->depth + rarity_, Spread::kAll);
      mutate(block, static_cast<std::int64_t>(ones), size, depth, meter);
      gains.resize(begin);
      const Transitions::Row row = sort_out(block, gains);
      const double rarity = row.better > 0 ? -0.7 * std::ilogb(row.better) : Spread::kAll;
      const bool enough = rarity < rarity_ + 3 || depth == Spread::kAll;
      rarity_ = 3 * std::floor(rarity / 3);
      if (enough) return row;
    }
  }

  void mutate(std::size_t block, std::int64_t ones, double size, double depth, Meter& meter) {
    if (mutation_.mixture.empty()) {
      if (mutation_.counts_flips) {
        spread_.of_flips(ones, static_cast<std::int64_t>(size), depth);
      } else {
        spread_.of_rate(ones, size, mutation_.resample, depth);
      }
      counts_ = spread_.counts();
      chances_ = spread_.chances();
      meter.spend(10 * static_cast<double>(counts_.size()));
      return;
    }
    // FastEA's rate takes no notice of a worse offspring, so its chance is not needed.
    Mass<double> mixed{{ones, ones}, {0}};
    for (std::size_t a = 0; a < mutation_.mixture.size(); ++a) {
      const double rate = static_cast<double>(a + 1) / static_cast<double>(n_);
      meter.spend(30);
      if (spread_.bounds(ones, rate, depth).last < static_cast<std::int64_t>(fewest_[block]))
        continue;
      spread_.of_rate(ones, rate, mutation_.resample, depth);
      const Window reached = spread_.counts();
      mixed.cover(reached);
      double* const sums = &mixed[reached.first];
      for (std::size_t i = 0; i < reached.size(); ++i)
        sums[i] += mutation_.mixture[a] * spread_.chances()[i];
      meter.spend(10 * static_cast<double>(reached.size()));
    }
    mixed_ = std::move(mixed.values);
    counts_ = mixed.window;
    chances_ = mixed_.data();
  }

  Transitions::Row sort_out(std::size_t block, std::vector<double>& gains) const {
    const auto first = static_cast<std::size_t>(counts_.first);
    const std::size_t* const blocks = &profile_->blocks[first];
    std::size_t low = 0;
    std::size_t end = counts_.size();
    double worse = 0;
    double better = 0;
    const auto passed = [&](std::size_t i) {
      if (blocks[i] < block) worse += chances_[i];
      return blocks[i] <= block || chances_[i] == 0;
    };
    while (low < end && passed(low)) ++low;
    while (low < end && passed(end - 1)) --end;
    const std::size_t begin = gains.size();
    gains.insert(gains.end(), chances_ + low, chances_ + end);
    for (std::size_t i = low; i < end; ++i) {
      if (passed(i)) {
        gains[begin + i - low] = 0;
      } else {
        better += chances_[i];
      }
    }
    return {worse, better, first + low, begin, gains.size()};
  }

  std::shared_ptr<const Profile> profile_;
  Mutation mutation_;
  std::int64_t n_;
  Spread spread_;
  std::vector<std::size_t> order_;   // the numbers of ones, by block
  std::vector<std::size_t> fewest_;  // the fewest ones in a block or a later one
  double rarity_ = 0;
  Window counts_;  // of the last mutation, as is chances_
  const double* chances_ = nullptr;
  std::vector<double> mixed_;
};

}  // namespace onefifth
