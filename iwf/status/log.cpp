#include "iwf/status/log.hpp"

#include <poll.h>
#include <spdlog/async_logger.h>
#include <spdlog/details/null_mutex.h>
#include <spdlog/details/thread_pool.h>
#include <spdlog/sinks/base_sink.h>

#include <atomic>
#include <climits>
#include <csignal>

#include "iwf/status/protocol.hpp"

namespace iwf::status {
namespace {

using LogQueue = spdlog::details::thread_pool;

/// As in the text format, the limits bound the memory of a full queue.
void cut_for_log(std::string& text, std::size_t most) {
  if (text.size() <= most) return;
  text = fmt::format("{}...({} more bytes)", text.substr(0, most), text.size() - most);
}

/// With its line end.
std::string log_line(const Event& event, LogFormat format,
                     std::chrono::system_clock::time_point time) {
  if (format == LogFormat::text) return utc_text(time) + ' ' + describe(event) + '\n';
  Event brief = event;
  cut_for_log(brief.text, 4096);
  cut_for_log(brief.call_id, 256);
  return event_line(brief, time);
}

}  // namespace

/// Runs on the queue's one thread. spdlog's own stderr sink would block in write(), and so keep
/// the daemon from ever stopping.
class PatientSink final : public spdlog::sinks::base_sink<spdlog::details::null_mutex> {
 public:
  PatientSink(int descriptor, LogFormat format, LogQueue& queue)
      : descriptor_(descriptor), format_(format), queue_(queue) {}

  void give_up_at(Time time) { deadline_ = time; }

 private:
  void sink_it_(const spdlog::details::log_msg& message) override {
    const auto dropped = queue_.overrun_counter() + unwritten_;
    if (dropped > told_ &&
        write_all(log_line(dropped_event(dropped - told_), format_, message.time))) {
      told_ = dropped;
    }
    if (!write_all({message.payload.data(), message.payload.size()})) ++unwritten_;
  }
  void flush_() override {}

  bool write_all(std::string_view line) const {
    for (std::string_view rest = line; !rest.empty();) {
      pollfd wanted{descriptor_, POLLOUT, 0};
      const bool late = Time::clock::now() >= deadline_.load();
      if (poll(&wanted, 1, late ? 0 : 100) <= 0) {
        if (late) return false;
        continue;
      }
      // A pipe that polls as writable takes this much without blocking.
      const auto count =
          write(descriptor_, rest.data(), std::min<std::size_t>(rest.size(), PIPE_BUF));
      if (count < 0 && (late || (errno != EAGAIN && errno != EINTR))) return false;
      if (count > 0) rest.remove_prefix(count);
    }
    return true;
  }

  int descriptor_;
  LogFormat format_;
  LogQueue& queue_;
  std::atomic<Time> deadline_{Time::max()};
  std::size_t unwritten_ = 0;
  std::size_t told_ = 0;
};

/// A reader that has gone must not end the daemon with SIGPIPE.
void block_signals() {
  sigset_t all;
  sigfillset(&all);
  pthread_sigmask(SIG_BLOCK, &all, nullptr);
}

struct Log::Parts {
  std::shared_ptr<LogQueue> queue;
  std::shared_ptr<PatientSink> sink;
  std::shared_ptr<spdlog::async_logger> logger;
};

Log::Log(Severity least, int descriptor, LogFormat format)
    : least_(least), format_(format), parts_(std::make_unique<Parts>()) {
  parts_->queue = std::make_shared<LogQueue>(most_queued_lines, 1, block_signals);
  parts_->sink = std::make_shared<PatientSink>(descriptor, format, *parts_->queue);
  parts_->logger = std::make_shared<spdlog::async_logger>(
      "", parts_->sink, parts_->queue, spdlog::async_overflow_policy::overrun_oldest);
}

Log::~Log() {
  // Destroying the queue then drains it.
  parts_->sink->give_up_at(Time::clock::now() + 2s);
}

void Log::publish(const Event& event) {
  if (event.severity >= least_) write(event, std::chrono::system_clock::now());
}

void Log::write(const Event& event, std::chrono::system_clock::time_point time) {
  const auto line = log_line(event, format_, time);
  parts_->logger->log(time, {}, spdlog::level::info, spdlog::string_view_t(line));
}

}  // namespace iwf::status
