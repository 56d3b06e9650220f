#pragma once

#include <memory>
#include <vector>

namespace onefifth {

template <class T>
struct UntouchedAllocator : std::allocator<T> {
  template <class U>
  struct rebind {
    using other = UntouchedAllocator<U>;
  };

  template <class U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }
};

// A vector whose numbers start without a value. Even a huge one is made at once, since its pages
// are first touched by whoever fills it.
template <class T>
using Column = std::vector<T, UntouchedAllocator<T>>;

}  // namespace onefifth
