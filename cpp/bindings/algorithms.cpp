#include "algorithms.hpp"

#include "convert.hpp"

namespace onefifth::python {

void bind_algorithms(py::module_& module) {
  const py::class_<Algorithm> opaque(module, "Algorithm");

  module.def("self_adjusting_ea",
             [](double success_ratio, double update_strength, double initial_rate, double min_rate,
                double max_rate, bool resample, bool strict) {
               const SuccessRule rule(
                   {success_ratio, update_strength, initial_rate, min_rate, max_rate, strict});
               return Algorithm{SelfAdjustingEA{rule, resample}};
             });
  module.def("static_ea", [](double rate, bool resample) {
    return Algorithm{StaticEA{StaticRate(rate), resample}};
  });
  module.def("scheduled_ea", [](const Array<double>& rates, bool resample) {
    return Algorithm{ScheduledEA{ScheduledRate(to_vector(rates)), resample}};
  });
  module.def("rls", [](Position n, Position flips) { return Algorithm{RLS(n, {flips})}; });
  module.def("optimal_rls", [](Position n) { return Algorithm{OptimalRLS(n)}; });
}

}  // namespace onefifth::python
