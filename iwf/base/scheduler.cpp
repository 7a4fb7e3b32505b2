#include "iwf/base/scheduler.hpp"

#include <utility>

namespace iwf {

std::optional<Time> Scheduler::next_due() const {
  if (queue_.empty()) return std::nullopt;
  return queue_.begin()->first;
}

void Scheduler::run_due() {
  if (queue_.empty()) return;
  const Time limit = now();
  while (!queue_.empty() && queue_.begin()->first <= limit) {
    Timer& timer = *queue_.begin()->second;
    const auto action = std::exchange(timer.action_, nullptr);
    timer.stop();
    action();
  }
}

void Timer::start(Duration delay, std::function<void()> action) {
  start_at(scheduler_.now() + delay, std::move(action));
}

void Timer::start_at(Time due, std::function<void()> action) {
  stop();
  action_ = std::move(action);
  entry_ = scheduler_.queue_.emplace(due, this);
}

void Timer::stop() {
  if (entry_) scheduler_.queue_.erase(*entry_);
  entry_.reset();
  action_ = nullptr;
}

}  // namespace iwf
