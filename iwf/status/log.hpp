#pragma once

#include <unistd.h>

#include <atomic>
#include <memory>

#include "iwf/base/settings.hpp"
#include "iwf/status/event_text.hpp"

namespace iwf::status {

/// One line for each event, written by a thread of its own. If the reader falls behind, the oldest
/// lines are dropped and a line says how many.
class Log final : public Events {
 public:
  static constexpr std::size_t most_queued_lines = 8192;

  explicit Log(Severity least, int descriptor = STDERR_FILENO, LogFormat format = LogFormat::text);
  /// Writes what is queued, but waits no more than two seconds for the reader.
  ~Log() override;

  /// May be called from any thread, and never waits for the reader.
  void publish(const Event& event) override;
  /// Whatever its severity.
  void write(const Event& event, std::chrono::system_clock::time_point time);
  Severity least() const { return least_; }
  void set_least(Severity least) { least_ = least; }

 private:
  struct Parts;

  std::atomic<Severity> least_;
  const LogFormat format_;
  std::unique_ptr<Parts> parts_;
};

}  // namespace iwf::status
