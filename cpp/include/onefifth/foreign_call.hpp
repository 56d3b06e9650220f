// Calls into users' compiled code, which cannot throw through C. Numba and ctypes report an
// exception on the calling thread instead, and return a value of no meaning.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <utility>

#include "onefifth/hints.hpp"

namespace onefifth {

// Its text is the ticket under which the reporter keeps the real exception.
struct ForeignError : std::runtime_error {
  explicit ForeignError(std::int64_t ticket) : std::runtime_error(std::to_string(ticket)) {}
};

class ForeignCall {
 public:
  template <class Call>
  ONEFIFTH_INLINE static double checked(Call call) {
    std::int64_t ticket = 0;
    std::int64_t** slot = &failure;
    asm("" : "+r"(slot));  // or the thread's variable is looked up twice
    std::int64_t* const outer = std::exchange(*slot, &ticket);
    const double value = call();
    *slot = outer;
    if (ONEFIFTH_RARELY(ticket != 0)) throw ForeignError(ticket);
    return value;
  }

  // Makes this thread's call throw once it returns. False if there is none, or it has failed.
  static bool fail(std::int64_t ticket) {
    if (failure == nullptr || *failure != 0) return false;
    *failure = ticket;
    return true;
  }

 private:
  static inline thread_local std::int64_t* failure = nullptr;
};

}  // namespace onefifth
