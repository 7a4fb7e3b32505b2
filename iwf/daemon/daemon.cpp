#include "iwf/daemon/daemon.hpp"

#include <fmt/core.h>

#include <random>

#include "iwf/gateway/gateway.hpp"
#include "iwf/media/port_pool.hpp"
#include "iwf/sip/sofia_stack.hpp"
#include "iwf/status/server.hpp"

namespace iwf {
namespace {

/// How long the last BYEs may take.
constexpr Duration farewell = 1s;

/// Each event goes to the log, and to the watchers once the status socket is up.
class Announcer final : public Events {
 public:
  explicit Announcer(Severity least) : log_(least) {}

  void publish(const Event& event) override {
    log_.publish(event);
    if (server) server->publish(event);
  }

  std::unique_ptr<status::Server> server;

 private:
  status::Log log_;
};

std::vector<std::string> media_addresses(const Settings& settings, const sip::Network& network) {
  std::vector<std::string> addresses;
  addresses.reserve(network.peers.size());
  for (const auto& peer : network.peers) {
    addresses.push_back(settings.media_address.empty() ? peer.local.host : settings.media_address);
  }
  return addresses;
}

/// A broken invariant spoils the one event that met it, never the daemon.
void run_guarded(Loop& loop, Events& events) {
  while (true) {
    try {
      return loop.run();
    } catch (const std::exception& error) {
      events.publish({Severity::error, "fault", fmt::format("internal error: {}", error.what())});
    }
  }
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
  Announcer events(least_logged);

  const auto network = sip::resolve_network(settings);
  if (!network) return cannot_start(network.error());
  const auto ports =
      media::PortPool::create(settings.media_ports, media_addresses(settings, *network));
  if (!ports) return cannot_start(ports.error());
  const auto stack = sip::start_stack(loop, *network, events);
  if (!stack) return cannot_start(stack.error());
  Gateway gateway(settings, {loop.scheduler(), **stack, **ports, host, events},
                  std::random_device()());

  // The plugins' threads post to the loop, so they must end before it does.
  const std::unique_ptr<radio::Host, void (*)(radio::Host*)> started(
      &host, [](radio::Host* running) { running->stop(); });
  auto problem = host.start(
      [&](radio::Input input) {
        loop.post([&gateway, input = std::move(input)] { gateway.on_radio(input); });
      },
      [&](Event event) {
        loop.post([&events, event = std::move(event)] { events.publish(event); });
      });
  if (problem) return problem;

  auto server = status::Server::start(loop, settings.status_socket, gateway);
  if (!server) return cannot_start(server.error());
  events.server = std::move(*server);
  events.publish({Severity::info, "daemon",
                  fmt::format("iwfd {} is serving {} groups, with SIP on {}", IWF_VERSION,
                              settings.groups.size(), settings.listen.front().str())});

  run_guarded(loop, events);
  events.publish({Severity::info, "daemon", "stopping"});
  gateway.shut_down();
  loop.run_until([&] { return gateway.quiet(); }, farewell);
  events.server.reset();
  return std::nullopt;
}

}  // namespace iwf
