#include "algorithms.hpp"

#include "convert.hpp"

namespace onefifth::python {

void bind_algorithms(py::module_& module) {
  py::class_<Algorithm>(module, "Algorithm").def_readonly("calls_python", &Algorithm::calls_python);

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
  module.def("scheduled_rls", [](const Array<Position>& flips) {
    return Algorithm{
        ScheduledRLS(static_cast<Position>(flips.size()), ScheduledCount(to_vector(flips)))};
  });
  module.def("random_gradient_rls",
             [](Position n, Position most, double period, Count successes, double strength) {
               return Algorithm{RandomGradientRLS(n, {most, period, successes, strength})};
             });
  module.def("stagnation_detection_ea", [](Position n, double confidence) {
    return Algorithm{StagnationDetectionEA{StagnationDetection(n, confidence)}};
  });
  module.def("one_comma_lambda_ea", [](double rate, double strength, double ratio, double most) {
    return Algorithm{OneCommaLambdaEA(rate, strength, ratio, most)};
  });
  module.def("two_rate_ea",
             [](Position n, Count offspring) { return Algorithm{TwoRateEA(n, offspring)}; });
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
