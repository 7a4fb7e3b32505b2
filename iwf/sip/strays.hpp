#pragma once

#include <deque>
#include <map>

#include "iwf/sip/listeners.hpp"

namespace iwf::sip {

class Agent;

/// Ends the call that a late 2xx to an abandoned INVITE begins (RFC 3261 13.2.2.4). Sofia would
/// drop the response, and leave the peer with a call that nobody is in.
class Strays : Pinned {
 public:
  explicit Strays(Agent& agent);

  /// For a first INVITE whose transaction is about to be destroyed.
  void expect(nta_outgoing_t* invite, const std::string& call_id, const Hop& hop);

 private:
  /// The Call-ID and the CSeq.
  using Key = std::pair<std::string, std::uint32_t>;
  struct Invite {
    Hop hop;
    std::string branch;
    bool ended = false;
  };

  void on_response(const sip_t& response);

  Agent& agent_;
  std::map<Key, Invite> invites_;
  std::deque<std::pair<Time, Key>> by_age_;
  OwnedOutgoing catcher_;
};

}  // namespace iwf::sip
