#include "iwf/media/plane.hpp"

#include <fmt/core.h>
#include <pthread.h>

#include "iwf/loop/guarded.hpp"
#include "iwf/media/leg_sockets.hpp"

namespace iwf::media {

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
      pool_(settings),
      context_{settings,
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

void Plane::on_radio(const radio::Input& input) {
  if (bridge::media_channel(input)) loop_.post([this, input] { bridges_.on_radio(input); });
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
    const LegSockets::Surroundings around{loop_, *bridges_.at(use.channel), counters_,
                                          neighbour.latch};
    legs_[id] = std::make_unique<LegSockets>(around, id, use, std::move(*sockets));
  });
  return std::unique_ptr<signalling::MediaEnd>(std::make_unique<End>(*this, id, bound->ports));
}

void Plane::cue(radio::Channel channel, Cue cue) {
  loop_.post([this, channel, cue = std::move(cue)] {
    if (bridge::Bridge* const bridge = bridges_.at(channel)) bridge->on_cue(cue);
  });
}

}  // namespace iwf::media
