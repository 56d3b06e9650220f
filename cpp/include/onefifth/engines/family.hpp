#pragma once

#include <utility>

#include "onefifth/engines/brood.hpp"
#include "onefifth/engines/parent.hpp"

namespace onefifth {

// The parent of an algorithm with several offspring a generation. The best string seen may be an
// offspring that has not replaced it, or never will. That string is kept as flips of the parent.
template <class Problem>
class Family : public Parent<Problem> {
 public:
  using Fitness = typename Problem::Fitness;
  using Parent<Problem>::Parent;

  Brood<Fitness>& brood() { return brood_; }
  [[nodiscard]] const Brood<Fitness>& brood() const { return brood_; }

  [[nodiscard]] const Fitness& best_fitness() const { return behind_ ? best_ : this->fitness(); }

  [[nodiscard]] BitString best_x() const {
    BitString x = this->x();
    if (behind_) x.flip(to_best_);
    return x;
  }

  void restart(BitString x) {
    brood_.clear();
    behind_ = false;
    Parent<Problem>::restart(std::move(x));
  }

  template <class Flips>
  ONEFIFTH_INLINE void note_best(Flips& offspring, const Fitness& fitness) {
    behind_ = true;
    best_ = fitness;
    to_best_ = offspring.all();
  }

  // To be called before the parent is replaced by a worse string.
  void leave_the_best_behind() {
    if (behind_) return;
    behind_ = true;
    best_ = this->fitness();
    to_best_.clear();
  }

  template <class Flips>
  void replace(Flips& offspring, const Fitness& fitness) {
    behind_ = behind_ && fitness < best_;
    if (behind_) {
      to_best_.insert(to_best_.end(), offspring.all().begin(), offspring.all().end());
      if (to_best_.size() / 2 > this->size()) cancel_pairs();
    }
    Parent<Problem>::replace(offspring, fitness);
  }

  template <class Field>
  void persist(Field& field) {
    Parent<Problem>::persist(field);
    brood_.persist(field);
    field("behind", behind_);
    field("best_fitness", best_);
    field("flips_to_best", to_best_);
  }

 private:
  void cancel_pairs() {
    BitString odd(this->size());
    odd.flip(to_best_);
    to_best_.clear();
    for (Position i = 0; i < odd.size(); ++i) {
      if (odd[i]) to_best_.push_back(i);
    }
  }

  Brood<Fitness> brood_;
  bool behind_ = false;
  Fitness best_{};
  Patch to_best_;  // a position may repeat
};

}  // namespace onefifth
