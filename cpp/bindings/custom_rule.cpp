// The user's rule, compiled or as Python.
#include <memory>
#include <string>

#include "algorithms.hpp"
#include "convert.hpp"
#include "onefifth/foreign_call.hpp"

namespace onefifth::python {
namespace {

using RuleFunction = UsersFunction::Compiled;

RuleFunction function_of(const py::object& cfunc) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  return reinterpret_cast<RuleFunction>(cfunc.attr("address").cast<std::uintptr_t>());
}

py::object lend(const Memory& memory) {
  using Cells = decltype(memory.cells);
  const py::capsule owner(new Cells(memory.cells), [](void* p) { delete static_cast<Cells*>(p); });
  return Array<double>(static_cast<py::ssize_t>(memory.cells->size()), memory.cells->data(), owner);
}

auto interpreted(py::object function) {
  return [call = std::move(function), empty = py::object(Array<double>(0))](
             double current, const Step& step, const Memory& memory) {
    const py::object next =
        call(current, step.n, step.outcome, step.evaluations, step.stalled, step.fitness,
             step.uniform, memory.cells->empty() ? empty : lend(memory));
    return next.cast<double>();
  };
}

auto confirming(py::object function) {
  return [call = std::move(function)](double current, const Step& step, const Memory& before,
                                      double next, const Memory& after) {
    const py::gil_scoped_acquire gil;
    call(next, lend(after), current, step.n, step.outcome, step.evaluations, step.stalled,
         step.fitness, step.uniform, lend(before));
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
    const auto shared = std::make_shared<UsersFunction>();
    UsersFunction& next = *shared;
    next.name = rule.attr("name").cast<std::string>();
    next.counts_flips = rule.attr("counts_flips").cast<bool>();
    next.draws = rule.attr("draws").cast<bool>();
    const py::object function = rule.attr("function");
    const auto parameters = rule.attr("parameters").cast<std::optional<std::vector<double>>>();
    if (parameters) {
      next.compiled = function_of(function);
      next.parameters = *parameters;
      next.owner = std::make_shared<const py::object>(function);
      if (!rule.attr("confirm").is_none()) next.confirm = confirming(rule.attr("confirm"));
    } else {
      next.interpreted = interpreted(function);
    }
    const auto [sign, exponent] = rule.attr("scale").cast<std::pair<int, int>>();
    const CustomRule custom(n, shared, rule.attr("initial").cast<double>(),
                            rule.attr("memory").cast<std::size_t>(), {sign, exponent});
    if (next.counts_flips) return Algorithm{CustomRLS(n, custom), !parameters};
    return Algorithm{CustomEA{custom, rule.attr("resample").cast<bool>()}, !parameters};
  });
}

}  // namespace onefifth::python
