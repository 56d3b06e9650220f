// Compiler hints that keep rare work out of the hot loop.
#pragma once

#define ONEFIFTH_INLINE [[gnu::always_inline]] inline
#define ONEFIFTH_COLD [[gnu::noinline, gnu::cold]]
#define ONEFIFTH_RARELY(condition) __builtin_expect(static_cast<bool>(condition), 0)
