#include "onefifth/markov/solver.hpp"

#include <pybind11/complex.h>

#include <atomic>
#include <complex>
#include <memory>

#include "jobs.hpp"

namespace onefifth::python {
namespace {

std::unique_ptr<Job> solve(const Process& process, Position target, double work_limit,
                           const std::vector<double>& quantiles) {
  const auto solution = std::make_shared<Solution>();
  const auto work = [=](Worker& worker) {
    *solution = Solver(process, work_limit, worker).solve(target, quantiles);
  };
  const auto collect = [solution] {
    std::vector<std::int64_t> edges;
    for (const Window& window : solution->windows)
      edges.insert(edges.end(), {window.first, window.last});
    return py::make_tuple(to_column(solution->iterations), solution->second_moment,
                          solution->steps_at_min, solution->steps_at_max, to_column(edges),
                          to_column(solution->rate_quantiles),
                          to_column(solution->improving_rate_quantiles));
  };
  return std::make_unique<Job>(1, work, collect);
}

std::unique_ptr<Job> transform(const Process& process, const std::vector<std::int64_t>& edges,
                               const std::vector<std::complex<double>>& one_minus_z,
                               std::size_t threads) {
  std::vector<Window> windows;
  for (std::size_t i = 0; i + 1 < edges.size(); i += 2) windows.push_back({edges[i], edges[i + 1]});
  const auto values = std::make_shared<std::vector<std::complex<double>>>(one_minus_z);
  const auto next = std::make_shared<std::atomic<std::size_t>>(0);
  const auto work = [=](Worker& worker) {
    for (std::size_t i = (*next)++; i < values->size(); i = (*next)++) {
      auto& value = (*values)[i];
      const Complex found =
          generating_function(process, windows, {value.real(), value.imag()}, worker);
      value = {found.re, found.im};
    }
  };
  return std::make_unique<Job>(threads, work, [values] { return py::cast(*values); });
}

}  // namespace

void bind_solver(py::module_& module) {
  py::class_<Process>(module, "Process")
      .def(py::init([](Position n, const py::handle& rule, double cells_per_step, bool pin_min,
                       bool pin_max) {
        return Process{n,
                       to_parameters(rule),
                       rule.attr("resample").cast<bool>(),
                       {cells_per_step, pin_min, pin_max}};
      }))
      .def("solve", &solve)
      .def("transform", &transform);
}

}  // namespace onefifth::python
