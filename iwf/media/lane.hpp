#pragma once

#include <deque>
#include <mutex>
#include <set>
#include <thread>

#include "iwf/base/tap.hpp"
#include "iwf/bridge/bridges.hpp"
#include "iwf/loop/loop.hpp"
#include "iwf/media/port_pool.hpp"

namespace iwf::media {

class LegSockets;

/// These are called on the media threads.
struct Outlets {
  radio::Radios& radios;
  std::function<bool(AdapterId)> signals_open;
  std::function<void(radio::Channel, Sign)> on_sign;
  std::function<void(Event)> on_event;
  Tap* tap = nullptr;
};

/// One media thread, with the bridges of its groups and their sockets. Other threads only post
/// values to it, which it takes in order.
class Lane final : Events {
 public:
  /// `settings` has only this lane's groups.
  Lane(Settings settings, const Outlets& outlets, bridge::Counters& counters);
  ~Lane() override;
  /// Ends the transmissions and the thread. What is posted afterwards is ignored.
  void stop();

  /// False if the thread is too far behind to take it.
  bool on_radio(radio::Channel channel, const radio::Input& input);
  void cue(radio::Channel channel, Cue cue);
  void follow_settings(Settings settings);

  /// For `latch` see LegSockets. It must outlive the lane.
  void open(bridge::LegId id, const signalling::MediaUse& use, std::array<Descriptor, 3> sockets,
            const std::optional<std::vector<std::string>>& latch);
  void connect(bridge::LegId id, const signalling::MediaTerms& terms);
  void close(bridge::LegId id);

 private:
  void publish(const Event& event) override { outlets_.on_event(event); }
  void post(std::function<void()> work);
  void take_one();

  const Outlets& outlets_;
  bridge::Counters& counters_;
  Loop loop_;

  std::atomic<std::size_t> inputs_waiting_ = 0;
  std::mutex mutex_;
  std::deque<std::function<void()>> posted_;
  /// The channels with a call for help, or with a key-up that asks for one.
  std::set<radio::Channel> urgent_;

  // The thread's own.
  Settings settings_;
  bridge::Context context_;
  bridge::Bridges bridges_;
  std::map<bridge::LegId, std::unique_ptr<LegSockets>> legs_;

  std::thread thread_;
};

}  // namespace iwf::media
