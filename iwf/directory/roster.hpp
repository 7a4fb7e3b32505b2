#pragma once

#include <map>
#include <vector>

#include "iwf/base/overview.hpp"
#include "iwf/directory/directory.hpp"
#include "mcptt/client_states.hpp"

namespace iwf {

struct Radio;

/// Whoever carries a radio, on all the talkgroups where it has been heard.
struct RadioUser {
  mcptt::Machine<mcptt::Mes> mes;
  std::vector<const Radio*> talkgroups;
  /// Where it last asked for something.
  std::optional<AdapterId> adapter;

  /// Clears MES once no alert and no emergency of this user is left (TS 24.379 G.1).
  void settle();
};

/// One radio on one talkgroup or private line, with the states that its MCPTT client would keep.
struct Radio {
  RadioId number{};
  McpttId id;
  /// It has no MCPTT ID, so `id` is the gateway's, which it may use only to call for help.
  bool guest = false;
  RadioUser* user = nullptr;

  mcptt::Machine<mcptt::Mea> mea;
  mcptt::Machine<mcptt::Megc> megc;
  mcptt::Machine<mcptt::Migc> migc;

  /// Its alerts and emergencies that have no answer yet, sent or not.
  unsigned waiting = 0;
  /// It raised the group's present imminent peril. MIGC forgets that at a refused cancel.
  bool initiator = false;
  /// Its alerts and cancels that the controlling function may still confirm by a MESSAGE.
  unsigned receipts_due = 0;
  Time alert_accepted;

  /// A guest may only call for help, and cancel what it has raised.
  bool may_ask(radio::Action action, Priority priority) const;
};

/// The radios that have been heard. References to them stay valid until forget().
class Roster : Pinned {
 public:
  using Talkers = std::map<RadioId, Radio>;

  Roster(const Settings& settings, const Directory& directory)
      : settings_(settings), directory_(directory) {}

  Radio& heard(radio::Channel channel, RadioId radio);
  const Radio* find(radio::Channel channel, RadioId radio) const;
  /// Null if it has not been heard, on this adapter or on another of the same domain.
  const RadioUser* user_of(AdapterId adapter, RadioId radio) const;
  /// For a private line that has ended.
  void forget(radio::Channel channel);
  /// The radios that call for help, or have a private line, under another ID than `next` gives.
  std::vector<RadioId> bound_to_their_ids(const Directory& next) const;
  /// Takes the IDs from the directory anew. No radio may be bound to an old one.
  void follow_directory();
  std::size_t size() const { return size_; }
  Talkers& on(radio::Channel channel) { return channels_[channel]; }
  std::vector<RadioView> view() const;

 private:
  std::string person(radio::Channel channel, RadioId radio) const;

  const Settings& settings_;
  const Directory& directory_;
  std::map<radio::Channel, Talkers> channels_;
  std::map<std::string, RadioUser> users_;
  std::size_t size_ = 0;
};

}  // namespace iwf
