#pragma once

#include <cstdlib>

#include "iwf/sip/headers.hpp"
#include "iwf/sip/root.hpp"
#include "iwf/sip/sofia_stack.hpp"

namespace iwf::sip {

class Dialog;

/// Where a request goes next, and from where.
struct Hop {
  /// Always numeric: Sofia's resolver ignores the hosts file, and can take minutes to fail.
  std::string url;
  LocalEnd local;
  /// The name of the listener to send from. It lives as long as the agent.
  const char* listener = nullptr;
};

/// The Stack on Sofia's nta.
class Agent final : public signalling::Stack {
 public:
  /// Throws std::runtime_error if a listener cannot be bound.
  Agent(Loop& loop, Network network, Events& events);
  ~Agent() override;

  Duration busy_for() const override { return root_.busy_for(); }
  void on_request(signalling::RequestHandler handler) override { handler_ = std::move(handler); }
  std::unique_ptr<signalling::Outgoing> send(const signalling::Route& route,
                                             const signalling::Request& request,
                                             signalling::ResponseHandler handler) override;
  std::unique_ptr<signalling::Leg> open_dialog(const signalling::Route& route,
                                               signalling::RequestHandler handler) override;

  nta_agent_t* get() const { return agent_.get(); }
  nta_leg_t* default_leg() const { return default_leg_.get(); }
  Root& root() { return root_; }
  const mcptt::ResourcePriorities& priorities() const { return network_.resource_priorities; }

  /// `target` is a dialog's first route or remote target. If it is null, or not an address that we
  /// can send to without DNS, the peer's own address serves.
  Hop hop(PeerId peer, const url_t* target = nullptr) const;
  std::vector<PeerId> peers_at(const Address& source) const;
  /// Unique and not guessable, for a tag or a Call-ID.
  static std::string token();
  void trace(std::string text, const std::string& call_id, Severity severity = Severity::debug);

  /// Sofia's leg callbacks end here. Returns the status that Sofia should answer with, or 0.
  int receive(nta_incoming_t* transaction, const sip_t& sip, const std::shared_ptr<Dialog>& dialog);

 private:
  void listen(const Address& address, const std::string& name);

  Network network_;
  Events& events_;
  std::vector<std::string> listener_names_;
  Root root_;
  Owned<msg_mclass_t, std::free> message_class_;
  Owned<nta_agent_t, nta_agent_destroy> agent_;
  OwnedLeg default_leg_;
  signalling::RequestHandler handler_;
};

}  // namespace iwf::sip
