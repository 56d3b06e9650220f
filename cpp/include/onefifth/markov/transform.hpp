// The generating function E[z^iterations], on the windows that the Solver found.
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <vector>

#include "onefifth/markov/solver.hpp"

namespace onefifth {

struct Route {
  std::vector<std::size_t> blocks;
  std::vector<Windows> windows;
  std::vector<double> weights;  // how many levels of LeadingOnes each block stands for
};

// `discount` is 1/z - 1.
inline Complexes generating_function(Landscape& landscape, Walk& walk, Meter& meter,
                                     const Route& route, const Complexes& discount) {
  BlockSystem<Complexes> system(landscape, walk, meter, discount);
  Flow<Complexes> flow(landscape, walk);
  std::array<std::complex<double>, Complexes::kCount> skipped{};  // the logarithm of their factor
  for (std::size_t k = 0; k < route.blocks.size(); ++k) {
    const std::size_t block = route.blocks[k];
    const auto& [arrival, stay] = route.windows[k];
    const Complexes before = route.weights[k] == 1 ? Complexes{} : flow.total();
    std::vector<Mass<Complexes>> entering;
    for (const std::size_t phase : landscape.phases(block))
      entering.push_back(flow.enter(block, phase, arrival, [](const auto&... /*move*/) {}));
    if (stay.empty()) {  // no run enters it
      meter.finish_block();
      continue;
    }
    system.factorise(block, stay);
    std::vector<Complexes> visits = by_state(entering, stay);
    system.solve(visits);
    flow.leave(stay, system.transitions(), visits);
    const Complexes after = route.weights[k] == 1 ? Complexes{} : flow.total();
    for (std::size_t i = 0; i < skipped.size(); ++i) {
      if (std::abs(after.get(i)) > 1e-200)
        skipped.at(i) += (route.weights[k] - 1) * std::log(after.get(i) / before.get(i));
    }
    meter.finish_block();
  }
  Complexes found = flow.total();
  found += landscape.start_past(route.blocks.back());
  for (std::size_t i = 0; i < skipped.size(); ++i)
    found.set(i, found.get(i) * std::exp(skipped.at(i)));
  return found;
}

}  // namespace onefifth
