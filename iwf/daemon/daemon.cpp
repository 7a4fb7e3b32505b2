#include "iwf/daemon/daemon.hpp"

#include <fmt/core.h>

#include <csignal>
#include <random>

#include "iwf/daemon/capacity.hpp"
#include "iwf/daemon/radio_feed.hpp"
#include "iwf/gateway/gateway.hpp"
#include "iwf/journal/journal.hpp"
#include "iwf/loop/guarded.hpp"
#include "iwf/media/plane.hpp"
#include "iwf/sip/sofia_stack.hpp"
#include "iwf/status/server.hpp"
#include "iwf/trace/tracer.hpp"
#include "iwf/web/server.hpp"

namespace iwf {
namespace {

/// How long the last BYEs may take.
constexpr Duration farewell = 1s;

/// Each event goes to the log and the history, and to the watchers once the status socket is up.
class Announcer final : public Events {
 public:
  Announcer(Severity least, LogFormat format, Events& history)
      : log_(least, STDERR_FILENO, format), history_(history) {}

  void publish(const Event& event) override {
    log_.publish(event);
    history_.publish(event);
    metrics.publish(event);
    if (server) server->publish(event);
    if (web) web->publish(event);
  }

  metrics::Collector metrics;
  std::unique_ptr<status::Server> server;
  std::unique_ptr<web::Server> web;

 private:
  status::Log log_;
  Events& history_;
};

std::vector<media::Plane::Neighbour> media_neighbours(const Settings& settings,
                                                      const sip::Network& network) {
  std::vector<media::Plane::Neighbour> neighbours(network.peers.size());
  for (std::size_t at = 0; at < neighbours.size(); ++at) {
    const auto& peer = network.peers[at];
    neighbours[at].local =
        settings.media_address.empty() ? peer.local.host : settings.media_address;
    if (settings.peers[at].latch) neighbours[at].latch = peer.hosts();
  }
  return neighbours;
}

radio::AdapterProblem cannot_start(const Error& error) {
  return {0, error.message};
}

}  // namespace

std::optional<radio::AdapterProblem> serve(const Settings& settings, radio::Host& host,
                                           Severity least_logged) {
  if (const auto error = status::check_free(settings.status_socket)) return cannot_start(*error);
  Loop loop;
  loop.on_termination([&] { loop.stop(); });
  // A limit on the size of files is then a failed write, like a full disk.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  const auto opened =
      journal::Journal::open(loop, settings.state_dir, settings.timers.history_limit);
  if (!opened) return cannot_start(opened.error());
  journal::Journal& journal = **opened;
  Announcer events(least_logged, settings.log_format, journal);
  const auto tracer = trace::Tracer::start(loop, settings, events);
  if (!tracer) return cannot_start(tracer.error());
  Tap* const tap = (*tracer)->tap();
  host.set_tap(tap);

  const auto network = sip::resolve_network(settings);
  const auto stack = sip::start_stack(loop, network, events, tap);
  if (!stack) return cannot_start(stack.error());

  std::optional<Gateway> started_gateway;
  RadioFeed feed(loop, host, events);
  const auto on_event = [&](Event event) { feed.on_event(std::move(event)); };
  const auto plane = media::Plane::start(
      settings, media_neighbours(settings, network),
      {host, [&](AdapterId adapter) { return host.capabilities(adapter).signals_open; },
       [&](radio::Channel channel, Sign sign) { feed.on_sign(channel, std::move(sign)); }, on_event,
       tap});
  if (!plane) return cannot_start(plane.error());
  provide_for_calls(settings, (*plane)->capacity(), events);
  // Its sessions hold ports of the plane, so it must end first.
  const std::unique_ptr<std::optional<Gateway>, void (*)(std::optional<Gateway>*)> ends_first(
      &started_gateway, [](std::optional<Gateway>* gateway) { gateway->reset(); });
  Gateway& gateway = started_gateway.emplace(
      settings, Gateway::Outside{loop.scheduler(), **stack, **plane, host, events, &journal},
      std::random_device()());
  journal.report_to(gateway.alarm_board());
  gateway.restore(journal.take_restored());

  feed.attach(gateway, **plane);
  // The plugins' threads post to the loop, so they must end before it does.
  const auto stop_adapters = [&](radio::Host* running) {
    feed.close();
    running->stop();
  };
  const std::unique_ptr<radio::Host, decltype(stop_adapters)> started(&host, stop_adapters);
  auto problem = host.start(
      [&](radio::Input input) {
        if (tap != nullptr) tap->on_input(input);
        feed.on_input(std::move(input));
      },
      on_event);
  if (problem) return problem;

  const status::Sources sources{gateway, &journal, &gateway, nullptr, (*tracer)->traces()};
  if (settings.http) {
    auto web = web::Server::start(loop, *settings.http, sources, events.metrics);
    if (!web) return cannot_start(web.error());
    events.web = std::move(*web);
  }
  auto server = status::Server::start(loop, settings.status_socket, sources);
  if (!server) return cannot_start(server.error());
  events.server = std::move(*server);
  events.publish({Severity::info, "daemon",
                  fmt::format("iwfd {} is serving {} groups, with SIP on {}", IWF_VERSION,
                              settings.groups.size(), settings.listen.front().str())});

  run_guarded(loop, events);
  events.publish({Severity::info, "daemon", "stopping"});
  gateway.shut_down();
  loop.run_until([&] { return gateway.quiet(); }, farewell);
  feed.close();
  (*plane)->stop();
  loop.run_until([] { return false; }, 1ms);
  events.web.reset();
  events.server.reset();
  return std::nullopt;
}

}  // namespace iwf
