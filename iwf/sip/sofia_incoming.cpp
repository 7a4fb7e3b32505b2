#include "iwf/sip/sofia_incoming.hpp"

#include <fmt/core.h>
#include <sofia-sip/msg_addr.h>

#include "iwf/loop/socket.hpp"
#include "iwf/sip/sofia_leg.hpp"
#include "iwf/sip/transport.hpp"
#include "mcptt/text.hpp"

namespace iwf::sip {
namespace {

Origin origin_of(msg_t* message, bool secure) {
  const su_addrinfo_t* const source = msg_addrinfo(message);
  const auto port = mcptt::text::number<std::uint16_t>(view(sip_object(message)->sip_via->v_port));
  return {SocketAddress::copy(source->ai_addr, source->ai_addrlen).address(),
          port.value_or(secure ? 5061 : 5060), secure};
}

bool refreshes_target(signalling::Method method) {
  return method == signalling::Method::invite || method == signalling::Method::update ||
         method == signalling::Method::subscribe;
}

const char* phrase_of(int status) {
  return status == 469 ? "Bad Info Package" : sip_status_phrase(status);
}

}  // namespace

SofiaIncoming::SofiaIncoming(Agent& agent, nta_incoming_t* transaction,
                             const std::shared_ptr<Dialog>& dialog)
    : agent_(agent),
      transaction_(transaction),
      message_(nta_incoming_getrequest(transaction)),
      dialog_(dialog),
      call_id_(sip().sip_call_id->i_id),
      origin_(origin_of(message_.get(), is_secure(agent.get(), transaction))),
      senders_(agent.peers_at(origin_)) {
  if (sip().sip_request->rq_method == sip_method_invite) {
    nta_incoming_bind(transaction, on_ack_or_cancel, reinterpret_cast<nta_incoming_magic_t*>(this));
  }
}

SofiaIncoming::~SofiaIncoming() {
  if (!answered())
    nta_incoming_treply(transaction_.get(), SIP_500_INTERNAL_SERVER_ERROR, TAG_END());
  agent_.root().wake();
}

std::shared_ptr<Link> SofiaIncoming::link_of(PeerId peer) const {
  auto link = agent_.peer(peer).nearest(origin_.source);
  if (!link || link->hop().remote == origin_.source) return link;
  return agent_.peer(peer).nearest({origin_.source.host, origin_.via_port});
}

void SofiaIncoming::check_link() {
  const auto link = senders_.empty() ? nullptr : link_of(senders_.front());
  if (link && link->down() && link->hop().remote.host == origin_.source.host) link->check();
}

LocalEnd SofiaIncoming::local_end(PeerId peer) const {
  const auto link = link_of(peer);
  LocalEnd local = link ? link->hop().local : LocalEnd{agent_.peer(peer).settings().local};
  if (local.transport == Transport::udp &&
      mcptt::text::equal_ignoring_case(view(sip_via_transport(sip().sip_via)), "tcp")) {
    local.transport = Transport::tcp;
  }
  return local;
}

void SofiaIncoming::read(signalling::Method method) {
  target_ = read_uri(*sip().sip_request->rq_url);
  request_ = {method, read_headers(sip(), agent_.priorities()), read_body(sip())};
  if (method != signalling::Method::invite) return;
  // RFC 3261 17.2.1. Over TCP Sofia would wait 2 s, and until then the caller may not CANCEL.
  agent_.root().defer([this, alive = std::weak_ptr(sequel_)] {
    if (!alive.expired() && nta_incoming_status(transaction_.get()) == 0) {
      nta_incoming_treply(transaction_.get(), SIP_100_TRYING, TAG_END());
    }
  });
}

void SofiaIncoming::reply(const signalling::Response& response) {
  if (answered()) return;
  const auto dialog = dialog_.lock();
  const LocalEnd local = local_end(dialog ? dialog->peer() : senders_.front());
  const Rendering rendering(response, local, agent_.priorities());
  const int status = response.status;
  if (status < 200 && response.headers.required.reliable) {
    // A late PRACK may find this object gone, but not the transaction.
    nta_reliable_treply(transaction_.get(), on_prack,
                        reinterpret_cast<nta_reliable_magic_t*>(transaction_.get()), status,
                        phrase_of(status), TAG_NEXT(rendering.tags()));
  } else {
    nta_incoming_treply(transaction_.get(), status, phrase_of(status), TAG_NEXT(rendering.tags()));
  }
  if (dialog && response.success() && refreshes_target(request_.method)) {
    dialog->refresh_target(target_of(sip()));
  }
  trace_reply(response.describe(), status);
}

void SofiaIncoming::reply_raw(int status, const std::string& headers) {
  if (status == 481 && !senders_.empty()) call_if_set(agent_.on_unknown_dialog, senders_.front());
  nta_incoming_treply(transaction_.get(), status, phrase_of(status),
                      TAG_IF(!headers.empty(), SIPTAG_HEADER_STR(headers.c_str())), TAG_END());
  const char* remark = "";
  if (senders_.empty()) {
    const bool needs_tls = agent_.expects_tls_from(origin_.source);
    remark =
        needs_tls && !origin_.secure ? " (this peer must use TLS)" : " (not a configured peer)";
  }
  trace_reply(fmt::format("{}{}", status, remark), status);
}

void SofiaIncoming::trace_reply(const std::string& description, int status) {
  agent_.note_reply(view(sip().sip_request->rq_method_name), origin_.source, status, description,
                    call_id_);
  agent_.root().wake();
}

std::unique_ptr<signalling::Leg> SofiaIncoming::open_dialog(PeerId peer,
                                                            signalling::RequestHandler handler) {
  auto dialog = Dialog::called(agent_, peer, transaction_.get(), sip(), std::move(handler));
  dialog->began_on(link_of(peer));
  dialog_ = dialog;
  return leg_of(std::move(dialog));
}

void SofiaIncoming::tell(std::function<void(const Sequel&)> what) {
  agent_.root().defer([weak = std::weak_ptr(sequel_), what = std::move(what)] {
    // A copy, since the handler may destroy this object or replace its handlers.
    if (const auto sequel = weak.lock()) what(Sequel(*sequel));
  });
}

int SofiaIncoming::on_ack_or_cancel(nta_incoming_magic_t* magic, nta_incoming_t* transaction,
                                    const sip_t* sip) {
  auto& self = *reinterpret_cast<SofiaIncoming*>(magic);
  const bool accepted = nta_incoming_status(transaction) / 100 == 2;
  if (sip && sip->sip_request->rq_method == sip_method_cancel) {
    self.tell([](const Sequel& sequel) { call_if_set(sequel.cancelled); });
  } else if (accepted && sip) {
    self.tell(
        [body = read_body(*sip)](const Sequel& sequel) { call_if_set(sequel.acknowledged, body); });
  } else if (accepted) {
    self.tell([](const Sequel& sequel) { call_if_set(sequel.unacknowledged); });
  }
  return 0;
}

int SofiaIncoming::on_prack(nta_reliable_magic_t* magic, nta_reliable_t* /*reliable*/,
                            nta_incoming_t* prack, const sip_t* /*sip*/) {
  auto* const owner =
      nta_incoming_magic(reinterpret_cast<nta_incoming_t*>(magic), on_ack_or_cancel);
  if (!owner) return 200;
  auto& self = *reinterpret_cast<SofiaIncoming*>(owner);
  if (!prack) {
    self.tell([](const Sequel& sequel) { call_if_set(sequel.unacknowledged); });
    return 0;
  }
  self.tell([](const Sequel& sequel) { call_if_set(sequel.provisional_acknowledged); });
  return 200;
}

}  // namespace iwf::sip
