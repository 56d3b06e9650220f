// Threads that one can watch and stop. They live for one job, so a fork inherits no pool.
#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <utility>
#include <vector>

namespace onefifth {

// One thread's link to its owner, on cache lines of its own.
class alignas(128) Worker {
 public:
  // Reports the steps of the current task. False once the worker should stop.
  bool keep_going(std::int64_t steps) {
    steps_.store(steps, std::memory_order_relaxed);
    return !stopping();
  }

  [[nodiscard]] bool stopping() const { return stopping_.load(std::memory_order_relaxed); }

  void finish_task() {
    tasks_.store(tasks_.load(std::memory_order_relaxed) + 1, std::memory_order_relaxed);
  }

 private:
  friend class Workers;
  std::atomic<bool> stopping_{false};
  std::atomic<std::int64_t> steps_{0};
  std::atomic<std::int64_t> tasks_{0};
};

class Workers {
 public:
  Workers(std::size_t count, std::function<void(Worker&)> work)
      : work_(std::move(work)), workers_(count), running_(count) {
    try {
      for (Worker& worker : workers_) threads_.emplace_back([this, &worker] { serve(worker); });
    } catch (...) {
      stop();
      throw;
    }
  }

  Workers(const Workers&) = delete;
  Workers(Workers&&) = delete;
  Workers& operator=(const Workers&) = delete;
  Workers& operator=(Workers&&) = delete;
  ~Workers() { stop(); }

  // Whether all have ended within the time.
  bool wait(double seconds) {
    std::unique_lock lock(mutex_);
    return ended_.wait_for(lock, std::chrono::duration<double>(seconds),
                           [this] { return running_ == 0; });
  }

  // Waits for the end, and throws what a worker threw.
  void join() {
    join_threads();
    if (error_) std::rethrow_exception(error_);
  }

  void stop() {
    ask_to_stop();
    join_threads();
  }

  [[nodiscard]] std::int64_t steps() const { return sum(&Worker::steps_); }
  [[nodiscard]] std::int64_t tasks() const { return sum(&Worker::tasks_); }

 private:
  void serve(Worker& worker) {
    std::exception_ptr error;
    try {
      work_(worker);
    } catch (...) {
      error = std::current_exception();
      if (!error) throw;  // no C++ exception: the thread is being ended, as Python does at exit
      ask_to_stop();
    }
    const std::scoped_lock lock(mutex_);
    if (!error_) error_ = error;
    if (--running_ == 0) ended_.notify_all();
  }

  void ask_to_stop() {
    for (Worker& worker : workers_) worker.stopping_.store(true, std::memory_order_relaxed);
  }

  void join_threads() {
    for (std::thread& thread : threads_) {
      if (thread.joinable()) thread.join();
    }
  }

  [[nodiscard]] std::int64_t sum(std::atomic<std::int64_t> Worker::* counter) const {
    std::int64_t total = 0;
    for (const Worker& worker : workers_)
      total += (worker.*counter).load(std::memory_order_relaxed);
    return total;
  }

  std::function<void(Worker&)> work_;
  std::vector<Worker> workers_;
  std::mutex mutex_;
  std::condition_variable ended_;
  std::size_t running_;
  std::exception_ptr error_;
  std::vector<std::thread> threads_;
};

}  // namespace onefifth
