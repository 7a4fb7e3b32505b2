#pragma once

#include "iwf/base/scheduler.hpp"
#include "iwf/status/log.hpp"

namespace iwf {

/// Logs each event, under its own time, once the work at hand is done. A call for help then does
/// not wait for its line to be worded and for the log's thread to be woken.
class LateLog final : public Events {
 public:
  LateLog(status::Log& log, Scheduler& scheduler) : log_(log), soon_(scheduler) {}
  ~LateLog() override { flush(); }

  void publish(const Event& event) override {
    if (event.severity < log_.least()) return;
    waiting_.emplace_back(event, std::chrono::system_clock::now());
    if (!soon_.running()) soon_.start(0s, [this] { flush(); });
  }

 private:
  void flush() {
    for (const auto& [event, time] : waiting_) log_.write(event, time);
    waiting_.clear();
  }

  status::Log& log_;
  std::vector<std::pair<Event, std::chrono::system_clock::time_point>> waiting_;
  Timer soon_;
};

}  // namespace iwf
