// A shortcut for the (1+1) EA, which changes no run.
//
// Most offspring are copies of the parent or worse, and only move the rate. Which of the two comes
// is a coin toss, and a CPU that guesses it wrong loses more time than the whole step takes. So
// these offspring are recognised from the draws ahead, in a loop with no such branch.
#pragma once

#include <algorithm>
#include <type_traits>

#include "onefifth/algorithms/one_plus_one_ea.hpp"
#include "onefifth/engines/parent.hpp"
#include "onefifth/engines/result.hpp"
#include "onefifth/problems/leading_ones.hpp"
#include "onefifth/problems/problem.hpp"

namespace onefifth {

template <class Algorithm>
inline constexpr bool kMayPassOver = false;

// A rule that prepares each offspring cannot do so ahead, unless it is made for that.
template <class Rule>
inline constexpr bool kMayPassOver<OnePlusOneEA<Rule>> =
    Rule::kIsUsers || std::is_same_v<decltype(&Rule::prepare), decltype(&RateRule::prepare)>;

// Takes the next offspring if it is a copy or worse. Otherwise it is left undrawn.
template <bool kResample, class Rule, class Problem>
ONEFIFTH_INLINE bool pass_one(Rule& rule, double rate, Parent<Problem>& parent, Generator& random) {
  const Position n = parent.size();
  if constexpr (kResample && std::is_same_v<Problem, LeadingOnes>) {
    // There are no copies, but a lone flip past the level is as harmless.
    if (!OneFlip::serves(n, rate, true)) return false;
    const OneFlip next(n, rate, random);
    if (ONEFIFTH_RARELY(!next.holds) || seldom(next.at == parent.fitness())) return false;
    random.bits();
    parent.drift(next.at, next.at > parent.fitness());
    after_no_gain(rule, {static_cast<double>(parent.fitness()), static_cast<double>(next.at)});
  } else {
    using Glance = typename Problem::Glance;
    if (!Glance::serves(n, rate, kResample)) return false;
    const Glance next(n, rate, kResample, random);
    if (!next.holds() ||
        ONEFIFTH_RARELY(!parent.problem().rules_out(parent.x(), parent.fitness(), next)))
      return false;
    Glance::skip(random);
    after_no_gain(rule, next.is_copy);
  }
  return true;
}

// Counts such offspring into `evaluations`, at most up to `end`.
template <class Algorithm, class Problem, class KeepGoing>
ONEFIFTH_INLINE void pass_over(Algorithm& ea, Parent<Problem>& parent, Generator& random,
                               Count& evaluations, Count end, KeepGoing& keep_going) {
  if constexpr (kTakesGlance<Problem> && kMayPassOver<Algorithm>) {
    end = evaluations + std::min<Count>(end - evaluations, 4096);  // then keep_going gets its turn
    const auto loop = [&](auto resample) ONEFIFTH_INLINE_LAMBDA {
      double rate = ea.rate(parent);
      for (bool goes_on = true; goes_on && evaluations < end;) {
        ea.rule.prepare(random);
        if (!pass_one<decltype(resample)::value>(ea.rule, rate, parent, random)) return;
        ++evaluations;
        if constexpr (decltype(ea.rule)::kIsUsers) goes_on = keep_going(evaluations);
        ea.rule.after_selection(parent.fitness());
        rate = ea.rate(parent);
      }
    };
    ea.resample ? loop(std::true_type()) : loop(std::false_type());
  }
}

}  // namespace onefifth
