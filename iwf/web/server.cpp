#include "iwf/web/server.hpp"

#include <fmt/format.h>

#include <thread>

#include "iwf/loop/guarded.hpp"
#include "iwf/status/health.hpp"
#include "iwf/web/guard.hpp"
#include "iwf/web/listener.hpp"
#include "iwf/web/page.hpp"
#include "iwf/web/sampler.hpp"
#include "iwf/web/snapshot.hpp"
#include "mcptt/text.hpp"

namespace iwf::web {
namespace {

constexpr std::size_t access_times_kept = 100;
constexpr std::size_t most_ladder_steps = 500;
constexpr std::string_view json_type = "application/json";

Sampler::Render sample_health(const status::Sources& sources) {
  std::vector<std::string> lines = status::faults(sources);
  if (sources.controls && sources.controls->draining()) {
    lines.emplace_back("draining: no ordinary call is started");
  }
  return [lines = std::move(lines)]() mutable {
    if (lines.empty()) return text_response(200, "ok");
    for (auto& line : lines) line = mcptt::text::printable(line);
    return text_response(503, fmt::format("{}", fmt::join(lines, "\n")));
  };
}

Sampler::Render sample_ladder(const Traces* traces, const TraceFilter& filter, WallTime from,
                              WallTime to) {
  if (!traces) return [] { return text_response(404, "no steps are remembered"); };
  return [steps = traces->recent(filter, from, to, most_ladder_steps)] {
    if (steps) return content_response(json_type, *steps);
    return text_response(404, mcptt::text::printable(steps.error().message));
  };
}

std::optional<WallTime> time_parameter(const Request& request, std::string_view name) {
  // Later times would overflow a clock that counts nanoseconds.
  constexpr std::int64_t latest = 9'000'000'000'000;
  const auto count = mcptt::text::number<std::int64_t>(request.parameter(name).value_or(""));
  if (!count || *count < 0 || *count > latest) return std::nullopt;
  return WallTime(std::chrono::milliseconds(*count));
}

/// The web thread's own faults have no way into the log but through the signalling loop.
class FaultRelay final : public Events {
 public:
  explicit FaultRelay(Loop& signalling) : signalling_(signalling) {}

  void publish(const Event& event) override {
    signalling_.post([text = event.text] { throw std::runtime_error("HTTP: " + text); });
  }

 private:
  Loop& signalling_;
};

class ThreadedServer final : public Server {
 public:
  ThreadedServer(Loop& signalling, HttpSettings settings, const status::Sources& sources,
                 const metrics::Collector& metrics)
      : sources_(sources),
        collector_(metrics),
        settings_(std::move(settings)),
        faults_(signalling),
        health_(signalling, loop_, 50ms),
        metrics_(signalling, loop_, 100ms),
        state_(signalling, loop_, 250ms),
        ladder_(signalling, loop_, 100ms) {}

  ~ThreadedServer() override {
    if (!thread_.joinable()) return;
    loop_.stop();
    thread_.join();
  }

  std::optional<Error> listen() {
    auto listener = Listener::start(
        loop_, settings_.listen,
        [this](const Request& request, const Respond& respond) { route(request, respond); });
    if (!listener) return listener.error();
    listener_ = std::move(*listener);
    thread_ = std::thread([this] { run_guarded(loop_, faults_); });
    return std::nullopt;
  }

  void publish(const Event& event) override {
    if (event.kind != "transmission") return;
    const std::int64_t* waited = nullptr;
    const std::string* from = nullptr;
    for (const auto& [name, value] : event.details) {
      if (name == "access_ms") waited = std::get_if<std::int64_t>(&value);
      if (name == "from") from = std::get_if<std::string>(&value);
    }
    if (!waited || !from) return;
    access_.push_back({wall_time(), *waited, *from == "radio"});
    if (access_.size() > access_times_kept) access_.pop_front();
  }

 private:
  void route(const Request& request, const Respond& respond) {
    if (const auto answer = intercept(request, settings_)) return respond(*answer);
    const std::string_view path = request.path();
    if (path == "/healthz") {
      health_.ask(
          {}, [this] { return sample_health(sources_); }, respond);
    } else if (path == "/metrics") {
      metrics_.ask(
          {}, [this] { return sample_metrics(); }, respond);
    } else if (path == "/page/state") {
      state_.ask(
          {}, [this] { return sample_state(); }, respond);
    } else if (path == "/page/ladder") {
      ask_for_ladder(request, respond);
    } else if (const auto file = page_file(path)) {
      respond(*file);
    } else {
      respond(text_response(404, "there is no such page; try /, /metrics or /healthz"));
    }
  }

  void ask_for_ladder(const Request& request, const Respond& respond) {
    const auto from = time_parameter(request, "from");
    const auto to = time_parameter(request, "to");
    if (!from || !to) return respond(text_response(400, "give from and to, in ms since 1970"));
    const TraceFilter filter{request.parameter("group").value_or(""),
                             request.parameter("radio").value_or("")};
    ladder_.ask(
        request.target, [=, this] { return sample_ladder(sources_.traces, filter, *from, *to); },
        respond);
  }

  Sampler::Render sample_metrics() const {
    return [write = collector_.sample(sources_)] {
      return content_response("text/plain; version=0.0.4; charset=utf-8", write());
    };
  }

  Sampler::Render sample_state() const {
    return [snapshot = take_snapshot(sources_, access_)] {
      return content_response(json_type, snapshot_json(snapshot));
    };
  }

  // The signalling thread's.
  const status::Sources sources_;
  const metrics::Collector& collector_;
  std::deque<AccessTime> access_;

  // The web thread's.
  const HttpSettings settings_;
  FaultRelay faults_;
  Loop loop_;
  Sampler health_;
  Sampler metrics_;
  Sampler state_;
  Sampler ladder_;
  std::unique_ptr<Listener> listener_;

  std::thread thread_;
};

}  // namespace

Result<std::unique_ptr<Server>> Server::start(Loop& loop, const HttpSettings& settings,
                                              const status::Sources& sources,
                                              const metrics::Collector& metrics) {
  auto server = std::make_unique<ThreadedServer>(loop, settings, sources, metrics);
  if (const auto error = server->listen()) return *error;
  return std::unique_ptr<Server>(std::move(server));
}

}  // namespace iwf::web
