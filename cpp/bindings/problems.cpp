#include "problems.hpp"

#include "onefifth/problems/callback.hpp"
#include "onefifth/problems/jump.hpp"
#include "onefifth/problems/leading_ones.hpp"
#include "onefifth/problems/one_max.hpp"

namespace onefifth::python {

void bind_problems(py::module_& module) {
  py::class_<Problem>(module, "Problem")
      .def("evaluate",
           [](const Problem& problem, const Array<std::int64_t>& x) {
             return problem.evaluate(to_bit_string(x));
           })
      .def("start", [](const Problem& problem, const Algorithm& algorithm,
                       const Request& request) { return problem.start(algorithm, request); })
      .def("start_chain",
           [](const Problem& problem, const Algorithm& algorithm, const Request& request) {
             return problem.start_chain(algorithm, request);
           });

  module.def("leading_ones", [](Position n) { return expose(LeadingOnes(n)); });
  module.def("one_max", [](Position n) { return expose(OneMax(n)); });
  module.def("jump", [](Position n, Position k) { return expose_any(Jump(n, k)); });
  module.def("callback", [](Position n, std::uintptr_t address, bool maximize, bool cache) {
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    const auto function = reinterpret_cast<Callback::Function>(address);
    return expose(Unpacked(n, Callback(n, function, maximize), cache));
  });
}

}  // namespace onefifth::python
