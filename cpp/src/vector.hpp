// The widest vectors that this translation unit is compiled for. Only lanes.cpp may include it.
#pragma once

#include <cstddef>
#include <cstdint>

#ifdef __SSE2__
#include <immintrin.h>
#endif

namespace onefifth {
namespace {

#if defined(__AVX512F__)
constexpr std::size_t kWidth = 8;
#elif defined(__AVX2__)
constexpr std::size_t kWidth = 4;
#else
constexpr std::size_t kWidth = 2;
#endif

using Reals [[gnu::vector_size(8 * kWidth), gnu::may_alias]] = double;
using Words [[gnu::vector_size(8 * kWidth), gnu::may_alias]] = std::uint64_t;

// A bit for each lane in which low <= x <= high.
std::uint32_t between(Reals low, Reals x, Reals high) {
#if defined(__AVX512F__)
  return _mm512_mask_cmp_pd_mask(_mm512_cmp_pd_mask(low, x, _CMP_LE_OQ), x, high, _CMP_LE_OQ);
#else
  const auto inside = (low <= x) & (x <= high);
#if defined(__AVX2__)
  return static_cast<std::uint32_t>(_mm256_movemask_pd(reinterpret_cast<__m256d>(inside)));
#elif defined(__SSE2__)
  return static_cast<std::uint32_t>(_mm_movemask_pd(reinterpret_cast<__m128d>(inside)));
#else
  return static_cast<std::uint32_t>((inside[0] & 1) | (inside[1] & 2));
#endif
#endif
}

}  // namespace
}  // namespace onefifth
