#pragma once

#include <map>

#include "iwf/sip/agent.hpp"

namespace iwf::sip {

/// A dialog (RFC 3261 12). Its Leg owns it, and its transactions hold it weakly.
class Dialog : Pinned, public std::enable_shared_from_this<Dialog> {
 public:
  static std::shared_ptr<Dialog> calling(Agent& agent, const signalling::Route& route,
                                         signalling::RequestHandler handler);
  static std::shared_ptr<Dialog> called(Agent& agent, PeerId peer, nta_incoming_t* transaction,
                                        const sip_t& request, signalling::RequestHandler handler);
  Dialog(Agent& agent, PeerId peer, std::string call_id, signalling::RequestHandler handler);

  Agent& agent() const { return agent_; }
  nta_leg_t* get() const { return leg_.get(); }
  PeerId peer() const { return peer_; }
  const std::string& call_id() const { return call_id_; }
  const signalling::RequestHandler& handler() const { return handler_; }
  /// A response with a tag has come, or we are the one called.
  bool established() const { return nta_leg_get_rtag(get()) != nullptr || confirmed_; }
  /// Its requests go there if its route and target are of no use.
  void began_on(std::shared_ptr<Link> link) { first_link_ = std::move(link); }
  /// Takes a new local tag, so that the call that an abandoned INVITE may yet begin is another.
  void start_afresh();
  /// Where its requests go. Null if the peer has no address.
  std::shared_ptr<Link> link() const;
  const Envelope& envelope() const { return envelope_; }
  /// The CSeq of a new request. The leg's own count is not used.
  std::uint32_t next_sequence() { return ++local_sequence_; }

  /// For each request that names this dialog. Not to be called from a callback of Sofia.
  void count_request(std::uint32_t sequence, bool from_peer);
  /// Takes the remote tag, route set and target from a response to a request that carries Contact.
  void learn(const sip_t& response);
  void refresh_target(const sip_contact_t* contact);
  /// Sends the PRACK if one is due. Returns false for a repeat or one out of order (RFC 3262 4).
  bool acknowledge_provisional(const sip_t& response);
  void acknowledge_success(std::uint32_t sequence, const char* branch);

 private:
  void create_leg(const tagi_t* tags);
  /// After each change of the leg, so that an emergency finds the envelope ready.
  void readdress() { envelope_ = Envelope::of(agent_.get(), get()); }

  Agent& agent_;
  PeerId peer_;
  /// Empty if we are the one called.
  signalling::Route route_;
  std::string call_id_;
  signalling::RequestHandler handler_;
  OwnedLeg leg_;
  std::shared_ptr<Link> first_link_;
  bool confirmed_ = false;
  Envelope envelope_;
  std::uint32_t local_sequence_ = 0;
  std::uint32_t remote_sequence_ = 0;
  /// The last RSeq, for each fork of the latest INVITE.
  std::map<std::string, std::uint32_t> last_rseq_;
  std::uint32_t rseq_invite_ = 0;
};

std::unique_ptr<signalling::Leg> leg_of(std::shared_ptr<Dialog> dialog);

}  // namespace iwf::sip
