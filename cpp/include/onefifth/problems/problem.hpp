// A problem is a copyable class, of which each run has its own copy. Fitness is maximised.
//
//   using Fitness;
//   Position size() const;
//   Fitness evaluate(const BitString& x);            x is the parent from now on
//   Fitness price(BitString& x, Fitness f, flips);   the offspring's fitness; x stays as it was
//   void accept(const BitString& x, flips);          the offspring is about to replace x
#pragma once

#include "onefifth/bit_string.hpp"

namespace onefifth {

// What flipping bit i adds to it: 1 or -1.
inline int change(const BitString& x, Position i) { return 1 - (2 * int{x[i]}); }

// The base of problems that remember nothing about the parent.
class Memoryless {
 public:
  explicit Memoryless(Position n) : n_(n) {}

  [[nodiscard]] Position size() const { return n_; }

  template <class Flips>
  void accept(const BitString& /*x*/, Flips& /*flips*/) const {}

 private:
  Position n_;
};

}  // namespace onefifth
