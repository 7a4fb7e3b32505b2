#pragma once

#include <map>

#include "iwf/affiliation/claim.hpp"

namespace iwf::affiliation {

/// The radios' server (TS 24.379 9.2.2.2): keeps the gateway affiliated to the groups homed at
/// peers. No request of a radio waits for it.
class Client : Pinned {
 public:
  /// For each peer. A radio beyond these relies on the gateway's own affiliation.
  static constexpr std::size_t most_radio_claims = 20'000;

  explicit Client(const Services& services) : services_(services) {}

  void add(const GroupSettings& group);
  /// The peer is not told.
  void remove(const GroupSettings& group);
  void heard(const GroupSettings& group, RadioId radio);
  /// The group's home has refused a request of this user.
  void refused(const GroupSettings& group, const McpttId& user,
               const signalling::Response& response);
  /// Something suggests that the peer has restarted.
  void suspect(PeerId id);
  /// Stays affiliated at the peers, so that they go on sending alerts over a restart.
  void shut_down() { peers_.clear(); }

  /// Of the gateway's own ID.
  std::string_view state(const GroupSettings& group) const;

 private:
  struct Peer {
    Peer(const Services& services, PeerId id) : home(services, id), check(services.scheduler) {}

    Home home;
    std::map<std::pair<GroupId, McpttId>, Claim> claims;
    std::size_t radio_claims = 0;
    Timer check;
    Time checked_at;
    /// The last check failed too.
    bool forgetful = false;
  };

  void check(Peer& peer);
  void on_checked(Peer& peer, bool remembered) const;

  const Services& services_;
  std::map<PeerId, Peer> peers_;
};

}  // namespace iwf::affiliation
