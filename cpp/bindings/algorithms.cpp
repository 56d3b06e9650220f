#include "algorithms.hpp"

#include "convert.hpp"

namespace onefifth::python {

void bind_algorithms(py::module_& module) {
  const py::class_<Algorithm> opaque(module, "Algorithm");

  module.def("self_adjusting_ea", [](const py::handle& rule) {
    return Algorithm{
        SelfAdjustingEA{SuccessRule(to_parameters(rule)), rule.attr("resample").cast<bool>()}};
  });
  module.def("static_ea", [](double rate, bool resample) {
    return Algorithm{StaticEA{StaticRate(rate), resample}};
  });
  module.def("scheduled_ea", [](const Array<double>& rates, bool resample) {
    return Algorithm{ScheduledEA{ScheduledRate(to_vector(rates)), resample}};
  });
  module.def("rls", [](Position n, Position flips) { return Algorithm{RLS(n, {flips})}; });
  module.def("optimal_rls", [](Position n) { return Algorithm{OptimalRLS(n)}; });
  module.def("fast_ea", [](Position n, double beta, bool resample) {
    return Algorithm{FastEA{HeavyTailedRate(n, beta), resample}};
  });
  module.def("one_plus_lambda_ea",
             [](double rate, Count most) { return Algorithm{OnePlusLambdaEA(rate, most)}; });
  module.def("one_plus_lambda_lambda_ga",
             [](Position n, double strength, double ratio, double most) {
               return Algorithm{OnePlusLambdaLambdaGA(n, strength, ratio, most)};
             });
}

}  // namespace onefifth::python
