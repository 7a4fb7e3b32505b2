#pragma once

#include <mutex>
#include <thread>

#include "iwf/base/tap.hpp"
#include "iwf/bridge/bridges.hpp"
#include "iwf/loop/loop.hpp"
#include "iwf/media/port_pool.hpp"

namespace iwf::media {

class LegSockets;

/// The media thread, with the bridges and their sockets. Other threads only post values to it.
class Plane final : public MediaPlane, Events {
 public:
  /// A peer's addresses.
  struct Neighbour {
    std::string local;
    /// See LegSockets.
    std::optional<std::vector<std::string>> latch;
  };

  /// These are called on the media thread.
  struct Outlets {
    radio::Radios& radios;
    std::function<bool(AdapterId)> signals_open;
    std::function<void(radio::Channel, Sign)> on_sign;
    std::function<void(Event)> on_event;
    Tap* tap = nullptr;
  };

  /// Fails if a local address cannot be bound.
  static Result<std::unique_ptr<Plane>> start(const Settings& settings,
                                              std::vector<Neighbour> neighbours, Outlets outlets);
  /// Every MediaEnd must have gone.
  ~Plane() override;
  /// Ends the transmissions and the thread. What is posted afterwards is ignored.
  void stop();

  /// From any thread. It ignores what does not concern the media. When the thread falls behind,
  /// the key-ups and speech of ordinary calls are dropped, and it returns false.
  bool on_radio(const radio::Input& input);
  /// From any thread, for a key-up that will never reach its role.
  void refuse(const radio::Request& request);

  // From the signalling thread.
  /// Before the roles use a new group.
  void follow_settings(const Settings& settings);
  Result<std::unique_ptr<signalling::MediaEnd>> open(const signalling::MediaUse& use) override;
  void cue(radio::Channel channel, Cue cue) override;
  std::vector<Count> counts() const override { return counters_.list(); }
  std::vector<Spread> spreads() const override { return counters_.spreads(); }
  std::size_t capacity() const { return pool_.capacity(); }

 private:
  class End;

  Plane(const Settings& settings, std::vector<Neighbour> neighbours, Outlets outlets);
  void publish(const Event& event) override { on_event_(event); }

  const std::vector<Neighbour> neighbours_;
  const std::function<void(Event)> on_event_;
  Tap* const tap_;
  bridge::Counters counters_;
  Loop loop_;

  std::atomic<std::size_t> inputs_waiting_ = 0;
  std::mutex mutex_;
  /// The channels with a call for help, or with a key-up that asks for one.
  std::set<radio::Channel> urgent_;

  // The signalling thread's.
  PortPool pool_;
  bridge::LegId last_leg_ = 0;

  // The media thread's.
  Settings settings_;
  bridge::Context context_;
  bridge::Bridges bridges_;
  std::map<bridge::LegId, std::unique_ptr<LegSockets>> legs_;

  std::thread thread_;
};

}  // namespace iwf::media
