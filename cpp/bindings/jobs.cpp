#include "jobs.hpp"

#include <optional>

#include "onefifth/foreign_call.hpp"
#include "onefifth/random/seeds.hpp"

namespace onefifth::python {

void bind_jobs(py::module_& module) {
  py::class_<Job>(module, "Job")
      .def("wait", &Job::wait)
      .def("stop", &Job::stop)
      .def("collect", &Job::collect)
      .def("salvage", &Job::salvage)
      .def("steps", [](const Job& job) { return job.workers().steps(); })
      .def("tasks", [](const Job& job) { return job.workers().tasks(); });

  py::class_<RunSeeds>(module, "RunSeeds")
      .def(py::init<std::uint64_t, std::size_t, std::optional<std::uint64_t>>())
      .def_readonly("seed", &RunSeeds::seed)
      .def_readonly("count", &RunSeeds::count)
      .def("of_run", &RunSeeds::operator[]);

  py::class_<Request>(module, "Request").def(py::init<RunSeeds, py::object, std::size_t>());

  py::register_exception<ForeignError>(module, "ForeignError");
  module.def("fail_foreign_call", &ForeignCall::fail);
}

}  // namespace onefifth::python
