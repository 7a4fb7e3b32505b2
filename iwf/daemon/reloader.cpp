#include "iwf/daemon/reloader.hpp"

#include <fmt/format.h>

#include <condition_variable>
#include <mutex>
#include <thread>

#include "iwf/daemon/configuration.hpp"

namespace iwf {

struct Reloader::Postbox {
  std::mutex mutex;
  /// Null once it is closed.
  Reloader* owner = nullptr;
  bool reading = false;
  std::condition_variable read;
};

Reloader::Reloader(Loop& loop, std::string path, const Settings& live, Gateway& gateway,
                   Events& events, Adopt adopt)
    : loop_(loop),
      path_(std::move(path)),
      live_(live),
      gateway_(gateway),
      events_(events),
      adopt_(std::move(adopt)),
      postbox_(std::make_shared<Postbox>()),
      again_(loop.scheduler()) {
  postbox_->owner = this;
}

Reloader::~Reloader() {
  close();
  // The reader uses statics, which the exit destroys. One that hangs on a disk is left behind.
  std::unique_lock lock(postbox_->mutex);
  postbox_->read.wait_for(lock, 3s, [this] { return !postbox_->reading; });
}

void Reloader::close() {
  again_.stop();
  const std::lock_guard lock(postbox_->mutex);
  postbox_->owner = nullptr;
}

void Reloader::reload(Done done) {
  if (!postbox_->owner)
    return loop_.post(
        [done = std::move(done)] { done({.mistakes = {"the gateway is stopping"}}); });
  queued_.push_back(std::move(done));
  if (served_.empty()) read();
}

void Reloader::read() {
  // The thread cannot say that it is done before this has said that it began.
  const std::lock_guard starting(postbox_->mutex);
  std::thread([path = path_, running = live_.adapters, postbox = postbox_] {
    std::vector<std::string> warnings;
    const auto reading = [&]() -> Reading {
      try {
        auto read = read_configuration(path, running);
        if (!read) return read.error();
        warnings = std::move(read->warnings);
        return std::make_shared<const Settings>(std::move(read->settings));
      } catch (const std::exception& fault) {
        return std::vector{path + ": " + fault.what()};
      }
    }();
    // Copied here, since a large fleet would hold up the loop.
    Settings copy = reading ? **reading : Settings();
    const std::lock_guard lock(postbox->mutex);
    postbox->reading = false;
    postbox->read.notify_one();
    if (!postbox->owner) return;
    postbox->owner->loop_.post([postbox, reading, warnings, copy = std::move(copy)]() mutable {
      if (postbox->owner) postbox->owner->on_read(reading, std::move(copy), warnings);
    });
  }).detach();
  postbox_->reading = true;
  served_ = std::exchange(queued_, {});
}

void Reloader::on_read(const Reading& reading, Settings copy,
                       const std::vector<std::string>& warnings) {
  for (const auto& line : warnings) events_.publish({Severity::warning, "daemon", line});
  const auto served = std::exchange(served_, {});
  if (!queued_.empty()) read();
  if (reading) {
    wanted_ = *reading;
    take(std::move(copy));
  } else {
    constexpr std::size_t most_logged = 20;
    const auto& mistakes = reading.error();
    events_.publish(
        {Severity::warning, "operator", "the reload is refused, and nothing has changed"});
    for (std::size_t at = 0; at < std::min(mistakes.size(), most_logged); ++at)
      events_.publish({Severity::error, "daemon", mistakes[at]});
  }
  ReloadReport report = reading ? standing_ : ReloadReport{reading.error()};
  // A row that is left out is a talkgroup that is not served, so whoever asked must hear of it.
  for (const auto& line : warnings) report.applied.push_back("with a warning: " + line);
  for (const Done& done : served) done(report);
}

void Reloader::take(Settings wanted) {
  Merged merged = merge(live_, std::move(wanted), gateway_);
  adopt_(std::move(merged.settings));
  standing_ = std::move(merged.report);
  may_go_on_ = std::move(merged.may_go_on);

  std::string text = standing_.applied.empty()
                         ? "the configuration is reloaded, with nothing to apply"
                         : "the configuration is reloaded";
  const auto add = [&](std::string_view title, const std::vector<std::string>& lines) {
    if (!lines.empty()) text += fmt::format(". {}: {}", title, fmt::join(lines, "; "));
  };
  add("Applied", standing_.applied);
  add("Waiting", standing_.waiting);
  add("Needs a restart", standing_.needs_restart);
  const bool whole = standing_.waiting.empty() && standing_.needs_restart.empty();
  events_.publish({whole ? Severity::info : Severity::warning, "operator", text});

  again_.stop();
  if (standing_.waiting.empty()) return wanted_.reset();
  again_.start(1s, [this] { look_again(); });
}

void Reloader::look_again() {
  again_.start(1s, [this] { look_again(); });
  if (may_go_on_()) take(*wanted_);
}

}  // namespace iwf
