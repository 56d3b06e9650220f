#pragma once

#include "onefifth/hints.hpp"

namespace onefifth {

// One step of xoshiro256++ (Blackman and Vigna). Word is a 64-bit integer, or a vector of them.
template <class Word>
ONEFIFTH_INLINE Word xoshiro(Word& a, Word& b, Word& c, Word& d) {
  const Word sum = a + d;
  const Word output = ((sum << 23U) | (sum >> 41U)) + a;
  const Word shifted = b << 17U;
  c ^= a;
  d ^= b;
  b ^= c;
  a ^= d;
  c ^= shifted;
  d = (d << 45U) | (d >> 19U);
  return output;
}

}  // namespace onefifth
