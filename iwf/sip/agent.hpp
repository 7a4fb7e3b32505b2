#pragma once

#include <cstdlib>
#include <deque>

#include "iwf/sip/network.hpp"
#include "iwf/sip/peer.hpp"
#include "iwf/sip/root.hpp"
#include "iwf/sip/strays.hpp"
#include "iwf/sip/tls.hpp"
#include "iwf/sip/wiretap.hpp"

namespace iwf::sip {

class Dialog;

/// Where a request came from.
struct Origin {
  Address source;
  /// Where the sender says that it listens.
  std::uint16_t via_port = 0;
  bool secure = false;
};

/// The Stack on Sofia's nta.
class Agent final : public signalling::Stack {
 public:
  /// Throws std::runtime_error if a listener cannot be bound.
  Agent(Loop& loop, Network network, Events& events, Tap* tap = nullptr);
  ~Agent() override;

  Duration busy_for() const override { return root_.busy_for(); }
  void on_request(signalling::RequestHandler handler) override { handler_ = std::move(handler); }
  std::unique_ptr<signalling::Outgoing> send(const signalling::Route& route,
                                             const signalling::Request& request,
                                             signalling::ResponseHandler handler) override;
  std::unique_ptr<signalling::Leg> open_dialog(const signalling::Route& route,
                                               signalling::RequestHandler handler) override;
  std::vector<PeerView> peers() const override;
  void report_to(Alarms* alarms) override { alarms_ = alarms; }

  nta_agent_t* get() const { return agent_.get(); }
  const msg_mclass_t* grammar() const { return message_class_.get(); }
  Root& root() { return root_; }
  const mcptt::ResourcePriorities& priorities() const { return network_.resource_priorities; }
  const Timers& timers() const { return network_.timers; }
  Scheduler& scheduler() { return scheduler_; }
  Events& events() { return events_; }
  Alarms* alarms() { return alarms_; }
  Listeners& listeners() { return listeners_; }
  Resolver& resolver() { return resolver_; }
  Strays& strays() { return *strays_; }
  Peer& peer(PeerId id) { return peers_.at(number(id)); }

  std::vector<PeerId> peers_at(const Origin& origin) const;
  bool expects_tls_from(const Address& source) const { return !demand_of(source).names.empty(); }
  /// A stranger may be a peer whose name has not resolved yet.
  bool may_be_unresolved_peer() const;
  /// Unique and not guessable, for a tag or a Call-ID.
  static std::string token();
  /// These count a message, and tell of it.
  void note_request(std::string_view method, const Hop& hop, const std::string& call_id);
  void note_response(std::string_view method, const signalling::Response& response,
                     const std::string& call_id);
  /// `description` begins with the status.
  void note_reply(std::string_view method, const Address& source, int status,
                  const std::string& description, const std::string& call_id);

  /// Sofia's leg callbacks end here. Returns the status that Sofia should answer with, or 0.
  int receive(nta_incoming_t* transaction, const sip_t& sip, const std::shared_ptr<Dialog>& dialog);

 private:
  Tls::Demand demand_of(const Address& remote) const;
  void on_tls_failure(const Address& remote, bool accepted, const std::string& cause);

  Network network_;
  Events& events_;
  Scheduler& scheduler_;
  Alarms* alarms_ = nullptr;
  Wiretap wiretap_;
  Root root_;
  Tls tls_;
  Listeners listeners_;
  Owned<msg_mclass_t, std::free> message_class_;
  Owned<nta_agent_t, nta_agent_destroy> agent_;
  OwnedLeg default_leg_;
  std::optional<Strays> strays_;
  std::deque<Peer> peers_;
  Resolver resolver_;
  signalling::RequestHandler handler_;
  std::string last_complaint_;
  Time complained_{};
};

}  // namespace iwf::sip
