// Work that goes on in the core's threads while Python waits, shows progress and takes Ctrl-C.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <utility>

#include "convert.hpp"
#include "onefifth/engines/batch.hpp"
#include "onefifth/engines/workers.hpp"

namespace onefifth::python {

// Not py::gil_scoped_release: at exit, Python ends a daemon thread that asks for the GIL by
// unwinding it, which aborts the process if it happens inside a destructor.
template <class Block>
void without_gil(Block block) {
  PyThreadState* state = PyEval_SaveThread();
  block();
  PyEval_RestoreThread(state);
}

class Job {
 public:
  // `work` must own what it writes to, and `collect` turns that into Python objects.
  Job(std::size_t threads, std::function<void(Worker&)> work, std::function<py::object()> collect)
      : collect_(std::move(collect)), workers_(threads, std::move(work)) {}

  Job(const Job&) = delete;
  Job(Job&&) = delete;
  Job& operator=(const Job&) = delete;
  Job& operator=(Job&&) = delete;
  ~Job() {
    if (!stopped_) stop();
  }

  bool wait(double seconds) {
    bool ended = false;
    without_gil([&] { ended = workers_.wait(seconds); });
    if (ended) workers_.join();
    return ended;
  }

  // A worker may be in a ctypes callback that needs the GIL.
  void stop() {
    stopped_ = true;
    without_gil([&] { workers_.stop(); });
  }

  // Only for a job that has ended by itself.
  py::object collect() { return collect_(); }

  [[nodiscard]] const Workers& workers() const { return workers_; }

 private:
  std::function<py::object()> collect_;
  bool stopped_ = false;
  Workers workers_;
};

template <class Fitness>
py::object take_columns(Batch<Fitness>& batch) {
  if (!batch.best.result) return py::none();
  py::list traces;
  for (auto& trace : batch.traces) traces.append(to_columns(std::exchange(trace, {})));
  return py::make_tuple(to_column(std::move(batch.used_seeds)),
                        to_column(std::move(batch.evaluations)),
                        to_column(std::move(batch.fitness)), to_column(std::move(batch.solved)),
                        traces, batch.best.index, to_tuple(*batch.best.result));
}

// What a batch is to do, whichever the engine.
struct Request {
  RunSeeds seeds;
  py::object settings;
  std::size_t threads;

  // Each thread calls work(batch, worker).
  template <class Fitness, class Work>
  [[nodiscard]] std::unique_ptr<Job> start(Work work) const {
    auto batch = std::make_shared<Batch<Fitness>>(seeds, to_settings<Fitness>(settings));
    return std::make_unique<Job>(
        threads, [batch, work = std::move(work)](Worker& worker) { work(*batch, worker); },
        [batch] { return take_columns(*batch); });
  }
};

}  // namespace onefifth::python
