#pragma once

#include <map>

#include "iwf/bridge/downlink.hpp"
#include "iwf/bridge/uplink.hpp"
#include "iwf/bridge/voice_coder.hpp"

namespace iwf::bridge {

/// The media of one group: its dialogs on one side, and its talkgroup on the other. The two roles
/// differ only in who arbitrates the floor.
class Bridge : protected Uplink::Floor {
 public:
  Bridge(Context& context, const GroupSettings& group);

  void on_radio(const radio::Input& input);
  void on_cue(const Cue& cue);
  /// Ends the transmissions, and drops what is held.
  void shut_down(const std::string& why) {
    uplink_.cut_off(why);
    downlink_.cut_off(why);
  }
  /// Takes the place of a bridge that has no dialog, with the radio's speech that waits there.
  void take_over(Bridge& old) {
    uplink_.take_over(old.uplink_);
    old.downlink_.cut_off("a new call began");
  }

  /// The wire must last until close().
  void open(LegId id, const signalling::MediaUse& use, Wire& wire);
  void connect(LegId id, const signalling::MediaTerms& terms);
  void close(LegId id);
  /// Only for a leg that is connected.
  void receive(LegId id, Port port, Bytes datagram);
  /// Whether this leg's speech is being taken. If so, its speech comes before its floor messages.
  virtual bool is_talking(LegId id) const = 0;
  bool has_call() const override { return !legs_.empty(); }
  /// It has no dialog and no speech, and has had no traffic since then.
  bool unused_since(Time then) const {
    return legs_.empty() && !uplink_.busy() && !downlink_.busy() && last_traffic_ < then;
  }

 protected:
  virtual void on_open(Leg& /*leg*/) {}
  virtual void on_connect(Leg& leg, bool first) = 0;
  virtual void on_close(Leg& leg) = 0;
  virtual void on_speech(Leg& leg, const Leg::Heard& heard) = 0;
  virtual void on_floor(Leg& leg, const mcptt::FloorMessage& message) = 0;
  virtual void on_ranks_changed() {}
  virtual Duration idle_limit() const = 0;
  /// Somebody is still being played what was said before it joined.
  virtual bool is_catching_up() const { return false; }

  /// Tells the role whose speech is flowing, if that has changed.
  void note_talker(const McpttId& user);
  void note_traffic() { last_traffic_ = context_.now(); }

  Context& context_;
  const GroupSettings& group_;
  const std::uint32_t ssrc_;
  Priority priority_ = Priority::normal;
  std::optional<Broadcast> broadcast_;
  std::vector<McpttId> initiators_;
  std::map<LegId, Leg> legs_;
  Uplink uplink_;
  Downlink downlink_;

 private:
  void report();
  void watch_for_idleness();

  McpttId talker_;
  Time last_traffic_;
  Timer reports_;
  Timer idleness_;
};

/// A floor message's text as an MCPTT ID; empty if it is none.
McpttId user_in(const std::string& text);

}  // namespace iwf::bridge
