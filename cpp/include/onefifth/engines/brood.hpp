#pragma once

#include <cstdint>

#include "onefifth/bit_string.hpp"
#include "onefifth/hints.hpp"
#include "onefifth/mutation/listed_flips.hpp"

namespace onefifth {

// The offspring of one generation, of which only the first best is kept.
template <class Fitness>
struct Brood {
  std::int64_t size = 0;
  bool has_best = false;
  Patch best;
  Fitness best_fitness{};

  template <class Flips>
  ONEFIFTH_INLINE void add(Flips& offspring, const Fitness& fitness) {
    ++size;
    if (has_best && !(best_fitness < fitness)) return;
    has_best = true;
    best = offspring.all();
    best_fitness = fitness;
  }

  // One that is worse than the parent can never replace it, so its flips need not be drawn.
  template <class Flips>
  ONEFIFTH_INLINE void add_rival(const Fitness& parent, Flips& offspring, const Fitness& fitness) {
    if (fitness < parent) {
      ++size;
    } else {
      add(offspring, fitness);
    }
  }

  // Ends a generation, whose best becomes the parent. True if the parent has improved.
  template <class Parent>
  bool succeed(Parent& parent) {
    const bool better = has_best && parent.fitness() < best_fitness;
    if (has_best) {
      ListedFlips flips(best);
      parent.replace(flips, best_fitness);
    }
    clear();
    return better;
  }

  void clear() {
    size = 0;
    has_best = false;
  }

  template <class Field>
  void persist(Field& field) {
    field("brood_size", size);
    field("brood_has_best", has_best);
    field("brood_best", best);
    field("brood_best_fitness", best_fitness);
  }
};

}  // namespace onefifth
