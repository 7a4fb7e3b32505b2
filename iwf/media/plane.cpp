#include "iwf/media/plane.hpp"

#include <fmt/core.h>
#include <sched.h>

#include "iwf/loop/socket.hpp"

namespace iwf::media {
namespace {

std::size_t usable_cores() {
  // One adapter's thread cannot feed more encoders than this.
  constexpr int most = 8;
  cpu_set_t cores{};
  if (sched_getaffinity(0, sizeof cores, &cores) != 0) return most;
  return static_cast<std::size_t>(std::clamp(CPU_COUNT(&cores), 1, most));
}

/// The signalling thread's handle on one leg.
class LegHandle final : public signalling::MediaEnd {
 public:
  LegHandle(Lane& lane, bridge::LegId id, Ports ports)
      : lane_(lane), id_(id), ports_(std::move(ports)) {}
  ~LegHandle() override { lane_.close(id_); }

  const Ports& ports() const override { return ports_; }
  void connect(const signalling::MediaTerms& terms) override { lane_.connect(id_, terms); }

 private:
  Lane& lane_;
  bridge::LegId id_;
  Ports ports_;
};

}  // namespace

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
      outlets_(std::move(outlets)),
      lane_count_(usable_cores()),
      pool_(settings) {
  for (std::size_t lane = 0; lane < lane_count_; ++lane) {
    lanes_.emplace_back(part_for(lane, settings), outlets_, counters_);
  }
}

/// By the golden ratio, which spreads out any series, such as talkgroups 100, 200 and 300. Private
/// lines share the first lane, which keeps their limit.
std::size_t Plane::lane_of(radio::Channel channel) const {
  if (channel.is_private()) return 0;
  const auto key = static_cast<std::uint32_t>(number(channel.talkgroup) + number(channel.adapter));
  const std::uint32_t fraction = key * 2'654'435'769U;
  return static_cast<std::size_t>(std::uint64_t{fraction} * lane_count_ >> 32U);
}

/// What the lane's bridges read. The radios are many, and not among it.
Settings Plane::part_for(std::size_t lane, const Settings& all) const {
  Settings part{.gateway_id = all.gateway_id,
                .speech_mode = all.speech_mode,
                .private_calls_at_peer = all.private_calls_at_peer,
                .timers = all.timers,
                .users = all.users};
  std::copy_if(all.groups.begin(), all.groups.end(), std::back_inserter(part.groups),
               [&](const GroupSettings& group) { return lane_of(group.channel) == lane; });
  return part;
}

void Plane::stop() {
  for (Lane& lane : lanes_) lane.stop();
}

bool Plane::on_radio(const radio::Input& input) {
  const auto channel = bridge::media_channel(input);
  return !channel || lanes_[lane_of(*channel)].on_radio(*channel, input);
}

void Plane::follow_settings(const Settings& settings) {
  for (std::size_t lane = 0; lane < lane_count_; ++lane) {
    lanes_[lane].follow_settings(part_for(lane, settings));
  }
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
  Lane& lane = lanes_[lane_of(use.channel)];
  lane.open(++last_leg_, use, std::move(bound->sockets), neighbour.latch);
  return std::unique_ptr<signalling::MediaEnd>(
      std::make_unique<LegHandle>(lane, last_leg_, bound->ports));
}

void Plane::cue(radio::Channel channel, Cue cue) {
  lanes_[lane_of(channel)].cue(channel, std::move(cue));
}

}  // namespace iwf::media
