#pragma once

#include <deque>

#include "iwf/bridge/bridge.hpp"
#include "iwf/bridge/latecomer.hpp"
#include "mcptt/floor_server.hpp"

namespace iwf::bridge {

/// A group homed here: the gateway is the floor server, and the radio side one of its parties
/// (TS 29.380 6.3). Members get the talker's frames as they came.
class ServerBridge final : public Bridge {
 public:
  ServerBridge(Context& context, const GroupSettings& group);

  /// The members, or the users, may have changed.
  void read_members();
  bool is_talking(LegId id) const override { return server_.holder() == id; }

 private:
  using Server = mcptt::FloorServer;
  /// No leg has this number.
  static constexpr Server::Party radio_side = 0;

  // server_bridge.cpp: the floor.
  void on_connect(Leg& leg, bool first) override;
  void on_close(Leg& leg) override;
  void on_floor(Leg& leg, const mcptt::FloorMessage& message) override;
  void on_ranks_changed() override;
  Duration idle_limit() const override { return context_.settings.timers.idle_call; }
  bool ready() const override { return !listeners_.empty(); }
  void ask(const Transmission& transmission) override;
  void give_back() override;

  void join(Leg& leg, bool implicit_request);
  Server::Claim claim_of(const Leg& leg, const std::string& named) const;
  void act(Server::Outputs outputs);
  void send(const Server::Send& send);
  void begin(const Server::Began& began);
  void end(const Server::Ended& ended);

  // server_bridge_speech.cpp: the speech.
  void on_open(Leg& leg) override;
  void on_speech(Leg& leg, const Leg::Heard& heard) override;
  bool is_catching_up() const override;
  void speak(const radio::Pcm& pcm) override;
  void relay(const Leg& talker, const Leg::Heard& heard);
  void keep_for_latecomers(Latecomer::Said said);
  void announce_to_latecomers();

  Server server_;
  std::deque<Server::Output> outputs_;
  bool acting_ = false;
  Timer timer_;

  /// The legs that have joined the floor server.
  std::vector<Leg*> listeners_;
  std::map<LegId, Latecomer> latecomers_;
  /// The peer of each member, and of each domain that a member speaks for.
  std::map<std::string, PeerId, std::less<>> homes_;
  /// The users whose rank the server has been told is above normal.
  std::vector<McpttId> ranked_;

  // The transmission under way, or the last.
  McpttId holder_;
  Priority holder_rank_ = Priority::normal;
  LegId last_party_ = radio_side;
  Time trailing_until_;
  std::optional<VoiceCoder> coder_;
  PauseFinder pauses_;
  std::uint64_t spurt_ = 0;
  mcptt::RtpHeader newest_;
};

}  // namespace iwf::bridge
