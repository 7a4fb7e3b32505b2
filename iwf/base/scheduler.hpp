#pragma once

#include <functional>
#include <map>
#include <optional>

#include "iwf/base/types.hpp"

namespace iwf {

class Timer;

/// The timers of one thread. It reads only the clock that it is given, so that whatever is built
/// on it runs in virtual time as it does in real time.
class Scheduler : Pinned {
 public:
  explicit Scheduler(std::function<Time()> clock) : clock_(std::move(clock)) {}

  Time now() const { return clock_(); }
  std::optional<Time> next_due() const;
  /// Fires the timers that are due, earliest first, and in order of starting where they tie.
  void run_due();

 private:
  friend class Timer;
  using Queue = std::multimap<Time, Timer*>;

  std::function<Time()> clock_;
  Queue queue_;
};

/// Fires once. Its action may restart or destroy it, and destroying it stops it.
class Timer : Pinned {
 public:
  explicit Timer(Scheduler& scheduler) : scheduler_(scheduler) {}
  ~Timer() { stop(); }

  void start(Duration delay, std::function<void()> action);
  void start_at(Time due, std::function<void()> action);
  void stop();
  bool running() const { return entry_.has_value(); }

 private:
  friend class Scheduler;

  Scheduler& scheduler_;
  std::optional<Scheduler::Queue::iterator> entry_;
  std::function<void()> action_;
};

}  // namespace iwf
