#pragma once

#include <algorithm>
#include <cstddef>
#include <stdexcept>

#include "onefifth/engines/workers.hpp"

namespace onefifth {

// Ends a solve that is stopped, or that is set to pass its limits: then by std::length_error.
class Meter {
 public:
  Meter(Worker& worker, double work_limit) : worker_(worker), left_(work_limit) {}

  // From now on, work stands for that of so many blocks.
  void begin(double alike) {
    left_ -= spent_;
    spent_ = 0;
    alike_ = alike;
  }

  void spend(double multiplications) {
    if (worker_.stopping()) throw std::runtime_error("the solver was stopped");
    spent_ += multiplications;
    if (spent_ * alike_ > left_) throw std::length_error("it would take too long");
  }

  void hold(double numbers) {
    most_held_ = std::max(most_held_, numbers);
    if (numbers > 5e7) throw std::length_error("it would need too much memory");
  }

  void finish_block() { worker_.finish_task(); }
  [[nodiscard]] double most_held() const { return most_held_; }

 private:
  Worker& worker_;
  double left_;
  double spent_ = 0;
  double alike_ = 1;
  double most_held_ = 0;
};

}  // namespace onefifth
