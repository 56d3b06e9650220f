#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <utility>

#include "algorithms.hpp"
#include "jobs.hpp"
#include "onefifth/problems/any_problem.hpp"

namespace onefifth::python {

// A compiled problem of any type.
struct Problem {
  std::function<py::object(const BitString&)> evaluate;
  std::function<std::unique_ptr<Job>(const Algorithm&, const Request&)> start;
};

template <class Compiled>
Problem expose(Compiled compiled) {
  using Fitness = typename Compiled::Fitness;
  const auto problem = std::make_shared<const Compiled>(std::move(compiled));
  return {[problem](const BitString& x) {
            Fitness fitness{};
            without_gil([&] { fitness = Compiled(*problem).evaluate(x); });
            return py::cast(fitness);
          },
          [problem](const Algorithm& any, const Request& request) {
            return any.dispatch<std::unique_ptr<Job>, Fitness>([&](const auto& algorithm) {
              return request.start<Fitness>([problem, algorithm, calls_python = any.calls_python](
                                                auto& batch, Worker& worker) {
                // Python itself hands the GIL to other threads, whenever the rule runs.
                std::optional<py::gil_scoped_acquire> gil;
                if (calls_python) gil.emplace();
                work_on_bits(*problem, algorithm, batch, worker);
              });
            });
          }};
}

// For a problem that reads all the flips. It adds next to nothing to the build.
template <class Compiled>
Problem expose_any(Compiled compiled) {
  return expose(AnyProblem<typename Compiled::Fitness>::of(std::move(compiled)));
}

}  // namespace onefifth::python
