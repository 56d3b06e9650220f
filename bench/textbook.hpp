#pragma once

#include <cstdint>

// One run of the self-adjusting EA, with its defaults, on LeadingOnes. It returns the evaluations.
// The run starts on `level` at that level's target rate, or as usual if `level` is 0.
extern "C" std::int64_t textbook_run(int n, std::uint64_t seed, int level, std::int64_t budget);
