#pragma once

#include "iwf/bridge/bridge.hpp"
#include "mcptt/floor_participant.hpp"

namespace iwf::bridge {

/// A group homed at a peer: the gateway is a floor participant for all its radios (TS 29.380 6.2).
/// The peer may have several dialogs with it for one call, and the radios hear only one of them.
class ParticipantBridge final : public Bridge {
 public:
  ParticipantBridge(Context& context, const GroupSettings& group);

  bool is_talking(LegId id) const override { return id == listening_ && downlink_.live(); }

 private:
  struct Seat {
    Leg& leg;
    mcptt::FloorParticipant floor;
    /// Until then, the floor that its INVITE asked for waits for that radio's transmission.
    std::optional<Time> unclaimed_until;
    /// Who has the floor, as this dialog last said.
    McpttId talker;
    /// What it carries now, the radios have said themselves or hear on another dialog.
    bool duplicate = false;
    /// Speech that trails a Floor Idle starts no transmission before this.
    Time quiet_until;
    /// The present talker's Floor Taken allows a request.
    bool may_request = true;
  };

  void on_connect(Leg& leg, bool first) override;
  void on_close(Leg& leg) override;
  void on_speech(Leg& leg, const Leg::Heard& heard) override;
  void on_floor(Leg& leg, const mcptt::FloorMessage& message) override;
  Duration idle_limit() const override {
    const Timers& timers = context_.settings.timers;
    return group_.channel.is_private() ? timers.idle_call : timers.idle_leave;
  }

  bool ready() const override { return !seats_.empty(); }
  void ask(const Transmission& transmission) override;
  void give_back() override;
  void speak(const radio::Pcm& pcm) override;

  mcptt::FloorParticipant::Claim claim_of(const Seat& seat, const McpttId& user,
                                          Priority rank) const;
  void act(Seat& seat, const mcptt::FloorParticipant::Outputs& outputs);
  void on_taken(Seat& seat, const McpttId& user);
  void on_idle(Seat& seat);
  void expire();
  void note_speech_of(const McpttId& user);
  void watch_for_silence();

  /// Newest last.
  std::map<LegId, Seat> seats_;
  /// The dialog on which a radio has the floor or asks for it.
  Seat* talking_ = nullptr;
  /// Its request, while the release before it is still under way.
  std::optional<mcptt::FloorParticipant::Claim> next_claim_;
  std::optional<VoiceCoder> coder_;
  /// The radio that talked last, whose speech another dialog may still be bringing back.
  McpttId last_talker_;
  Time echo_until_;
  LegId listening_ = 0;
  Timer timer_;
  /// A talker's Floor Idle may never come.
  Time silent_from_;
  Timer silence_;
};

}  // namespace iwf::bridge
