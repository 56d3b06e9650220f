// Times rivals in turns, so that a change in the machine's speed reaches them all alike.
#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <vector>

struct Rival {
  const char* name;
  std::function<std::int64_t(std::uint64_t)> play;  // takes the round, returns the evaluations
  double seconds = 0;
  double evaluations = 0;

  [[nodiscard]] double nanoseconds() const { return 1e9 * seconds / evaluations; }
};

inline void race(std::vector<Rival>& rivals, std::uint64_t rounds) {
  using Clock = std::chrono::steady_clock;
  for (std::uint64_t round = 0; round < rounds; ++round) {
    for (Rival& rival : rivals) {
      const auto start = Clock::now();
      rival.evaluations += static_cast<double>(rival.play(round));
      rival.seconds += std::chrono::duration<double>(Clock::now() - start).count();
    }
  }
}
