#include "bindings.hpp"

PYBIND11_MODULE(_core, module) {
  module.doc() = "The compiled core. Private: its callers check every argument.";
  onefifth::python::bind_algorithms(module);
  onefifth::python::bind_jobs(module);
  onefifth::python::bind_chain(module);
  onefifth::python::bind_problems(module);
  onefifth::python::bind_weighted_problems(module);
  onefifth::python::bind_optimizer(module);
  onefifth::python::bind_solver(module);
  onefifth::python::bind_stepper(module);
}
