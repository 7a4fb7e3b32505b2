#pragma once

#include "iwf/media/lane.hpp"

namespace iwf::media {

/// Shares the groups out between the media threads, of which there is one for each core, and gives
/// each dialog its ports.
class Plane final : public MediaPlane {
 public:
  /// A peer's addresses.
  struct Neighbour {
    std::string local;
    /// See LegSockets.
    std::optional<std::vector<std::string>> latch;
  };

  /// Fails if a local address cannot be bound. Every MediaEnd must go before the plane does.
  static Result<std::unique_ptr<Plane>> start(const Settings& settings,
                                              std::vector<Neighbour> neighbours, Outlets outlets);
  /// Ends the transmissions and the threads. What is posted afterwards is ignored.
  void stop();

  /// From any thread. It ignores what does not concern the media. When a thread falls behind,
  /// the key-ups and speech of its ordinary calls are dropped, and it returns false.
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
  Plane(const Settings& settings, std::vector<Neighbour> neighbours, Outlets outlets);
  std::size_t lane_of(radio::Channel channel) const;
  Settings part_for(std::size_t lane, const Settings& all) const;

  const std::vector<Neighbour> neighbours_;
  const Outlets outlets_;
  const std::size_t lane_count_;
  bridge::Counters counters_;

  // The signalling thread's.
  PortPool pool_;
  bridge::LegId last_leg_ = 0;

  std::deque<Lane> lanes_;
};

}  // namespace iwf::media
