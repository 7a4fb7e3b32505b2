#include "iwf/media/plane.hpp"

#include <fmt/core.h>
#include <pthread.h>

#include "iwf/loop/guarded.hpp"
#include "iwf/media/leg_sockets.hpp"

namespace iwf::media {
namespace {

/// What the bridges read. The radios are many, and not among it.
Settings part_for_bridges(const Settings& all) {
  return {.gateway_id = all.gateway_id,
          .speech_mode = all.speech_mode,
          .private_calls_at_peer = all.private_calls_at_peer,
          .timers = all.timers,
          .groups = all.groups,
          .users = all.users};
}

}  // namespace

/// The signalling thread's handle on one leg.
class Plane::End final : public signalling::MediaEnd {
 public:
  End(Plane& plane, bridge::LegId id, Ports ports)
      : plane_(plane), id_(id), ports_(std::move(ports)) {}
  ~End() override {
    plane_.loop_.post([&plane = plane_, id = id_] { plane.legs_.erase(id); });
  }

  const Ports& ports() const override { return ports_; }
  void connect(const signalling::MediaTerms& terms) override {
    plane_.loop_.post([&plane = plane_, id = id_, terms] { plane.legs_.at(id)->connect(terms); });
  }

 private:
  Plane& plane_;
  bridge::LegId id_;
  Ports ports_;
};

Result<std::unique_ptr<Plane>> Plane::start(const Settings& settings,
                                            std::vector<Neighbour> neighbours, Outlets outlets) {
  for (const auto& neighbour : neighbours) {
    if (const auto probe = bind_socket({neighbour.local, 0}, SOCK_DGRAM); !probe) {
      return Error{
          fmt::format("cannot use {} for media: {}", neighbour.local, probe.error().message())};
    }
  }
  return std::unique_ptr<Plane>(new Plane(settings, std::move(neighbours), std::move(outlets)));
}

Plane::Plane(const Settings& settings, std::vector<Neighbour> neighbours, Outlets outlets)
    : neighbours_(std::move(neighbours)),
      on_event_(std::move(outlets.on_event)),
      tap_(outlets.tap),
      pool_(settings),
      settings_(part_for_bridges(settings)),
      context_{settings_,
               loop_.scheduler(),
               outlets.radios,
               *this,
               counters_,
               std::move(outlets.on_sign),
               std::move(outlets.signals_open),
               std::mt19937(std::random_device()())},
      bridges_(context_),
      thread_([this] {
        pthread_setname_np(pthread_self(), "media");
        run_guarded(loop_, *this);
        legs_.clear();
        bridges_.shut_down();
      }) {}

Plane::~Plane() {
  stop();
}

void Plane::stop() {
  if (!thread_.joinable()) return;
  loop_.stop();
  thread_.join();
}

bool Plane::on_radio(const radio::Input& input) {
  // About a third of a second's encoding, and some seconds'.
  constexpr std::size_t most_ordinary = 2048;
  constexpr std::size_t most_urgent = 32'768;
  const auto channel = bridge::media_channel(input);
  if (!channel) return true;
  const auto* const key_up = std::get_if<radio::Request>(&input);
  const bool helps = key_up && key_up->priority != Priority::normal;
  const bool speech = std::holds_alternative<radio::Voice>(input);
  if (helps || inputs_waiting_ >= most_ordinary) {
    const std::lock_guard lock(mutex_);
    if (helps && bridges_.has(*channel)) urgent_.insert(*channel);
    const bool ordinary = (key_up || speech) && !helps && !urgent_.contains(*channel);
    if (ordinary || inputs_waiting_ >= most_urgent) {
      if (speech) counters_.add(bridge::Counter::frames_dropped);
      // A call for help is signalled even if its speech has no room.
      return helps;
    }
  }
  ++inputs_waiting_;
  loop_.post([this, input] {
    --inputs_waiting_;
    bridges_.on_radio(input);
  });
  return true;
}

void Plane::follow_settings(const Settings& settings) {
  loop_.post([this, part = part_for_bridges(settings)]() mutable {
    settings_ = std::move(part);
    const std::lock_guard lock(mutex_);
    bridges_.follow_settings();
  });
}

void Plane::refuse(const radio::Request& request) {
  if (request.action == radio::Action::ptt)
    cue(request.channel, cue::Admission{request.serial, false});
}

Result<std::unique_ptr<signalling::MediaEnd>> Plane::open(const signalling::MediaUse& use) {
  const Neighbour& neighbour = neighbours_.at(number(use.peer));
  auto bound = pool_.bind(neighbour.local, use.priority);
  if (!bound) {
    counters_.add(bridge::Counter::calls_without_ports);
    return bound.error();
  }
  const bridge::LegId id = ++last_leg_;
  // Shared only because a std::function must be copyable.
  loop_.post([this, id, use, &neighbour,
              sockets = std::make_shared<std::array<Descriptor, 3>>(std::move(bound->sockets))] {
    const LegSockets::Surroundings around{loop_, bridges_.for_dialog(use), counters_,
                                          neighbour.latch, tap_};
    legs_[id] = std::make_unique<LegSockets>(around, id, use, std::move(*sockets));
  });
  return std::unique_ptr<signalling::MediaEnd>(std::make_unique<End>(*this, id, bound->ports));
}

void Plane::cue(radio::Channel channel, Cue cue) {
  if (const auto* const call = std::get_if<cue::CallPriority>(&cue)) {
    const std::lock_guard lock(mutex_);
    urgent_.erase(channel);
    if (call->priority != Priority::normal) urgent_.insert(channel);
  }
  loop_.post([this, channel, cue = std::move(cue)] {
    if (bridge::Bridge* const bridge = bridges_.at(channel)) bridge->on_cue(cue);
  });
}

}  // namespace iwf::media
