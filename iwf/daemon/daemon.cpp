#include "iwf/daemon/daemon.hpp"

#include <fmt/core.h>

#include <csignal>
#include <filesystem>
#include <random>

#include "iwf/daemon/capacity.hpp"
#include "iwf/daemon/late_log.hpp"
#include "iwf/daemon/radio_feed.hpp"
#include "iwf/daemon/reloader.hpp"
#include "iwf/daemon/service_manager.hpp"
#include "iwf/journal/journal.hpp"
#include "iwf/loop/guarded.hpp"
#include "iwf/sip/sofia_stack.hpp"
#include "iwf/status/log.hpp"
#include "iwf/status/server.hpp"
#include "iwf/trace/tracer.hpp"
#include "iwf/web/server.hpp"

namespace iwf {
namespace {

/// How long the last BYEs may take.
constexpr Duration farewell = 1s;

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

/// Puts what has started in its place, or returns why it has not.
template <typename Part>
std::optional<Error> place(std::unique_ptr<Part>& part, Result<std::unique_ptr<Part>> started) {
  if (!started) return started.error();
  part = std::move(*started);
  return std::nullopt;
}

/// The parts, in the order in which they start. Each may use those above it.
class Daemon final : Process, Events {
 public:
  Daemon(const std::string& path, Configuration configuration, std::optional<Severity> least)
      : path_(path),
        settings_(std::move(configuration.settings)),
        host_(std::move(configuration.host)),
        log_(least.value_or(settings_.log_level), STDERR_FILENO, settings_.log_format),
        feed_(loop_, *host_, *this) {
    for (const auto& line : configuration.warnings)
      log_.publish({Severity::warning, "daemon", line});
  }

  /// A part may publish as it ends, and must then find the others either whole or null.
  ~Daemon() override {
    socket_.reset();
    web_.reset();
    stop_radio_side();
    reloader_.reset();
    gateway_.reset();
    plane_.reset();
    stack_.reset();
    tracer_.reset();
    journal_.reset();
  }

  std::optional<radio::AdapterProblem> start() {
    if (const auto error = start_gateway()) return {{0, error->message}};
    const auto on_input = [this, tap = tracer_->tap()](radio::Input input) {
      if (tap != nullptr) tap->on_input(input);
      feed_.on_input(std::move(input));
    };
    if (auto problem = host_->start(on_input, std::bind_front(&RadioFeed::on_event, &feed_)))
      return problem;
    if (const auto error = start_outlets()) return {{0, error->message}};
    return std::nullopt;
  }

  void run() {
    publish({Severity::info, "daemon", fmt::format("iwfd {} is {}", IWF_VERSION, serving())});
    ServiceManager::ready(serving());
    run_guarded(loop_, *this);

    ServiceManager::stopping();
    publish({Severity::info, "daemon", "stopping"});
    reloader_->close();
    gateway_->shut_down();
    loop_.run_until([this] { return gateway_->quiet(); }, farewell);
    feed_.close();
    plane_->stop();
    loop_.run_until([] { return false; }, 1ms);
  }

 private:
  std::optional<Error> start_gateway() {
    if (auto error = status::check_free(settings_.status_socket)) return error;
    loop_.on_termination([this] { loop_.stop(); });
    loop_.on_hangup([this] { reload([](const ReloadReport&) {}); });
    if (auto error = place(journal_, journal::Journal::open(loop_, settings_.state_dir,
                                                            settings_.timers.history_limit)))
      return error;
    if (auto error = place(tracer_, trace::Tracer::start(loop_, settings_, *this))) return error;
    Tap* const tap = tracer_->tap();
    host_->set_tap(tap);

    const auto network = sip::resolve_network(settings_);
    if (auto error = place(stack_, sip::start_stack(loop_, network, *this, tap))) return error;
    const media::Outlets outlets{
        *host_, [this](AdapterId adapter) { return host_->capabilities(adapter).signals_open; },
        std::bind_front(&RadioFeed::on_sign, &feed_), std::bind_front(&RadioFeed::on_event, &feed_),
        tap};
    if (auto error = place(
            plane_, media::Plane::start(settings_, media_neighbours(settings_, network), outlets)))
      return error;
    provide_for_calls(settings_, plane_->capacity(), *this);

    gateway_ = std::make_unique<Gateway>(
        settings_,
        Gateway::Outside{loop_.scheduler(), *stack_, *plane_, *host_, *this, journal_.get()},
        std::random_device()());
    journal_->report_to(gateway_->alarm_board());
    gateway_->restore(journal_->take_restored());
    feed_.attach(*gateway_, *plane_);
    reloader_ =
        std::make_unique<Reloader>(loop_, path_, settings_, *gateway_, static_cast<Events&>(*this),
                                   std::bind_front(&Daemon::adopt, this));
    return std::nullopt;
  }

  /// The status socket comes last: whoever finds it may take it that all is up.
  std::optional<Error> start_outlets() {
    const status::Sources sources{*gateway_, journal_.get(), gateway_.get(), this,
                                  tracer_->traces()};
    if (settings_.http) {
      if (auto error = place(web_, web::Server::start(loop_, *settings_.http, sources, metrics_)))
        return error;
    }
    return place(socket_, status::Server::start(loop_, settings_.status_socket, sources));
  }

  /// The plugins' threads reach into the parts below them, so they end first.
  void stop_radio_side() {
    feed_.close();
    if (plane_) plane_->stop();
    host_->stop();
  }

  void adopt(Settings next) {
    if (next.log_level != settings_.log_level) log_.set_least(next.log_level);
    // The parts may point into the old settings until they have followed the new.
    Settings old = std::exchange(settings_, std::move(next));
    host_->follow_settings(settings_);
    plane_->follow_settings(settings_);
    tracer_->on_reload();
    gateway_->follow_settings();
    provide_for_calls(settings_, plane_->capacity(), *this);
    // A large fleet takes a while to free, which the loop need not wait for.
    std::thread([old = std::move(old)] {}).detach();
  }

  std::string serving() const {
    return fmt::format("serving {} groups, with SIP on {}", settings_.groups.size(),
                       settings_.listen.front().str());
  }

  void publish(const Event& event) override {
    late_log_.publish(event);
    if (journal_) static_cast<Events&>(*journal_).publish(event);
    metrics_.publish(event);
    if (socket_) socket_->publish(event);
    if (web_) web_->publish(event);
  }

  bool wants_debug() const override {
    return log_.least() == Severity::debug || (socket_ && socket_->wants_debug());
  }

  void count(const SipTraffic& traffic) override { metrics_.count(traffic); }

  ProcessView view() const override {
    const ReloadReport& standing = reloader_->standing();
    return {IWF_VERSION,      settings_.domain,      path_, started_, log_.least(),
            standing.waiting, standing.needs_restart};
  }

  void reload(Reloader::Done done) override {
    ServiceManager::reloading();
    reloader_->reload([this, done = std::move(done)](const ReloadReport& report) {
      ServiceManager::ready(serving());
      done(report);
    });
  }

  void set_log_level(Severity least) override {
    publish({Severity::warning, "operator",
             fmt::format("the operator sets the log level to {}", status::name(least))});
    log_.set_least(least);
  }

  const std::string path_;
  const WallTime started_ = wall_time();
  Settings settings_;
  std::unique_ptr<radio::Host> host_;
  status::Log log_;
  metrics::Collector metrics_;
  Loop loop_;
  LateLog late_log_{log_, loop_.scheduler()};
  ServiceManager manager_{loop_.scheduler()};
  RadioFeed feed_;
  std::unique_ptr<journal::Journal> journal_;
  std::unique_ptr<trace::Tracer> tracer_;
  std::unique_ptr<signalling::Stack> stack_;
  std::unique_ptr<media::Plane> plane_;
  std::unique_ptr<Gateway> gateway_;
  std::unique_ptr<Reloader> reloader_;
  std::unique_ptr<web::Server> web_;
  std::unique_ptr<status::Server> socket_;
};

}  // namespace

std::optional<radio::AdapterProblem> serve(const std::string& path, Configuration configuration,
                                           std::optional<Severity> least_logged) {
  // A limit on the size of files is then a failed write, like a full disk.
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
  Daemon daemon(std::filesystem::absolute(path), std::move(configuration), least_logged);
  auto problem = daemon.start();
  if (!problem) daemon.run();
  return problem;
}

}  // namespace iwf
