// The user's rule, compiled or as Python, with a check of all that it returns.
#include <array>
#include <cstdio>
#include <memory>
#include <stdexcept>
#include <string>

#include "algorithms.hpp"
#include "convert.hpp"
#include "onefifth/foreign_call.hpp"

namespace onefifth::python {
namespace {

struct Verdict {
  std::string name;
  bool counts_flips;

  double operator()(double next, const Step& step) const {
    const auto n = static_cast<double>(step.n);
    const bool fits = counts_flips ? next >= 1 && next <= n && next == static_cast<Position>(next)
                                   : next > 0 && next <= 1;
    if (ONEFIFTH_RARELY(!fits)) refuse(next, step);
    return next;
  }

  [[noreturn]] ONEFIFTH_COLD void refuse(double next, const Step& step) const {
    std::array<char, 32> text{};
    static_cast<void>(std::snprintf(text.data(), text.size(), "%.16g", next));
    const std::string allowed = counts_flips
                                    ? "a whole number of flips from 1 to " + std::to_string(step.n)
                                    : "a rate in (0, 1]";
    throw std::invalid_argument("the rule " + name + " must return " + allowed + ", got " +
                                text.data() + " at evaluation " + std::to_string(step.evaluations));
  }
};

using RuleFunction = double (*)(double, const Step*, const double*, double*, std::int64_t);

RuleFunction function_of(const py::object& cfunc) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  return reinterpret_cast<RuleFunction>(cfunc.attr("address").cast<std::uintptr_t>());
}

// `owner` keeps the machine code alive.
CustomRule::Next compiled(const py::object& owner, std::vector<double> parameters,
                          const Verdict& verdict) {
  const RuleFunction function = function_of(owner);
  return [owner, function, parameters = std::move(parameters), verdict](
             double current, const Step& step, const Memory& memory) {
    const auto size = static_cast<std::int64_t>(memory.cells->size());
    const auto call = [&] {
      return function(current, &step, parameters.data(), memory.cells->data(), size);
    };
    return verdict(ForeignCall::checked(call), step);
  };
}

CustomRule::Next interpreted(const py::object& call, const Verdict& verdict) {
  const py::object empty = Array<double>(0);
  return [call, empty, verdict](double current, const Step& step, const Memory& memory) {
    py::object lent = empty;
    if (!memory.cells->empty()) {
      using Cells = decltype(memory.cells);
      const py::capsule owner(new Cells(memory.cells),
                              [](void* p) { delete static_cast<Cells*>(p); });
      lent = Array<double>(static_cast<py::ssize_t>(memory.cells->size()), memory.cells->data(),
                           owner);
    }
    const py::object next = call(current, step.n, step.outcome, step.evaluations, step.stalled,
                                 step.fitness, step.uniform, lent);
    return verdict(next.cast<double>(), step);
  };
}

}  // namespace

void bind_custom_rule(py::module_& module) {
  module.def("try_rule", [](const py::object& cfunc, const std::vector<double>& parameters,
                            double current, Count n, Count outcome, Count evaluations,
                            Count stalled, double fitness, double uniform, Array<double> memory) {
    const Step step{n, outcome, evaluations, stalled, fitness, uniform};
    const RuleFunction function = function_of(cfunc);
    double* const cells = memory.mutable_data();
    return ForeignCall::checked(
        [&] { return function(current, &step, parameters.data(), cells, memory.size()); });
  });

  // `rule` is the package's CoreRule.
  module.def("custom", [](Position n, const py::handle& rule) {
    const Verdict verdict{rule.attr("name").cast<std::string>(),
                          rule.attr("counts_flips").cast<bool>()};
    const py::object function = rule.attr("function");
    const auto parameters = rule.attr("parameters").cast<std::optional<std::vector<double>>>();
    const auto [sign, exponent] = rule.attr("scale").cast<std::pair<int, int>>();
    const CustomRule custom(
        n, parameters ? compiled(function, *parameters, verdict) : interpreted(function, verdict),
        rule.attr("initial").cast<double>(), rule.attr("memory").cast<std::size_t>(),
        {sign, exponent});
    if (verdict.counts_flips) return Algorithm{CustomRLS(n, custom), !parameters};
    return Algorithm{CustomEA{custom, rule.attr("resample").cast<bool>()}, !parameters};
  });
}

}  // namespace onefifth::python
