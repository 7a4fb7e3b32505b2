#pragma once

#include "iwf/sip/agent.hpp"

namespace iwf::sip {

/// A server transaction.
class SofiaIncoming final : public signalling::Incoming {
 public:
  SofiaIncoming(Agent& agent, nta_incoming_t* transaction, const std::shared_ptr<Dialog>& dialog);
  ~SofiaIncoming() override;

  const signalling::Request& request() const override { return request_; }
  const std::string& call_id() const override { return call_id_; }
  const Uri& target() const override { return target_; }
  const std::vector<PeerId>& senders() const override { return senders_; }
  void reply(const signalling::Response& response) override;
  void follow(Sequel sequel) override { *sequel_ = std::move(sequel); }
  std::unique_ptr<signalling::Leg> open_dialog(PeerId peer,
                                               signalling::RequestHandler handler) override;

  const sip_t& sip() const { return *sip_object(message_.get()); }
  bool answered() const { return nta_incoming_status(transaction_.get()) >= 200; }
  bool may_be_unresolved_peer() const { return agent_.may_be_unresolved_peer(); }
  /// A request from an address that is down is a reason to probe it now.
  void check_link();
  /// Fills in request(). Until the sender is known to be a peer, its body is left unread.
  void read(signalling::Method method);
  /// Answers with header lines that a Response has no field for.
  void reply_raw(int status, const std::string& headers);

 private:
  static int on_ack_or_cancel(nta_incoming_magic_t* magic, nta_incoming_t*, const sip_t* sip);
  static int on_prack(nta_reliable_magic_t* magic, nta_reliable_t* reliable, nta_incoming_t* prack,
                      const sip_t* sip);
  std::shared_ptr<Link> link_of(PeerId peer) const;
  LocalEnd local_end(PeerId peer) const;
  void tell(std::function<void(const Sequel&)> what);
  void trace_reply(const std::string& description, int status);

  Agent& agent_;
  OwnedIncoming transaction_;
  OwnedMessage message_;
  std::weak_ptr<Dialog> dialog_;
  std::string call_id_;
  Origin origin_;
  std::vector<PeerId> senders_;
  Uri target_;
  signalling::Request request_;
  std::shared_ptr<Sequel> sequel_ = std::make_shared<Sequel>();
};

}  // namespace iwf::sip
