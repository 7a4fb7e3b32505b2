#include "iwf/sip/sofia_leg.hpp"

#include <fmt/core.h>

#include <stdexcept>

#include "iwf/sip/sofia_outgoing.hpp"

namespace iwf::sip {
namespace {

class SofiaLeg final : public signalling::Leg {
 public:
  explicit SofiaLeg(std::shared_ptr<Dialog> dialog) : dialog_(std::move(dialog)) {}

  const std::string& call_id() const override { return dialog_->call_id(); }
  std::unique_ptr<signalling::Outgoing> send(const signalling::Request& request,
                                             signalling::ResponseHandler handler) override {
    return send_in_dialog(dialog_, request, std::move(handler));
  }

 private:
  std::shared_ptr<Dialog> dialog_;
};

int on_request_in_dialog(nta_leg_magic_t* magic, nta_leg_t* /*leg*/, nta_incoming_t* transaction,
                         const sip_t* sip) {
  auto& dialog = *reinterpret_cast<Dialog*>(magic);
  return dialog.agent().receive(transaction, *sip, dialog.shared_from_this());
}

}  // namespace

Dialog::Dialog(Agent& agent, PeerId peer, std::string call_id, signalling::RequestHandler handler)
    : agent_(agent), peer_(peer), call_id_(std::move(call_id)), handler_(std::move(handler)) {}

std::shared_ptr<Dialog> Dialog::calling(Agent& agent, const signalling::Route& route,
                                        signalling::RequestHandler handler) {
  auto dialog = std::make_shared<Dialog>(agent, route.peer, Agent::token(), std::move(handler));
  dialog->route_ = route;
  dialog->start_afresh();
  return dialog;
}

void Dialog::start_afresh() {
  const auto from = fmt::format("<{}>;tag={}", route_.from.str(), Agent::token());
  const auto to = fmt::format("<{}>", route_.to.str());
  const std::array<tagi_t, 3> tags{
      {{SIPTAG_FROM_STR(from.c_str())}, {SIPTAG_TO_STR(to.c_str())}, {TAG_END()}}};
  create_leg(tags.data());
  readdress();
}

std::shared_ptr<Dialog> Dialog::called(Agent& agent, PeerId peer, nta_incoming_t* transaction,
                                       const sip_t& request, signalling::RequestHandler handler) {
  auto dialog =
      std::make_shared<Dialog>(agent, peer, request.sip_call_id->i_id, std::move(handler));
  // Tagged from the start: a leg that is tagged later also takes requests that have no To tag.
  const char* const tag = nta_incoming_gettag(transaction)
                              ? nta_incoming_gettag(transaction)
                              : nta_incoming_tag(transaction, Agent::token().c_str());
  const auto parameter = fmt::format("tag={}", view(tag));
  const std::array<msg_param_t, 2> parameters{parameter.c_str(), nullptr};
  sip_from_t local = *request.sip_to;
  local.a_params = parameters.data();
  local.a_tag = parameter.c_str() + 4;
  const std::array<tagi_t, 4> tags{{{SIPTAG_FROM(&local)},
                                    {SIPTAG_TO(request.sip_from)},
                                    {NTATAG_REMOTE_CSEQ(request.sip_cseq->cs_seq)},
                                    {TAG_END()}}};
  dialog->create_leg(tags.data());
  nta_leg_server_route(dialog->get(), request.sip_record_route, request.sip_contact);
  dialog->readdress();
  dialog->confirmed_ = true;
  dialog->remote_sequence_ = request.sip_cseq->cs_seq;
  return dialog;
}

void Dialog::create_leg(const tagi_t* tags) {
  leg_.reset(nta_leg_tcreate(agent_.get(), on_request_in_dialog,
                             reinterpret_cast<nta_leg_magic_t*>(this),
                             SIPTAG_CALL_ID_STR(call_id_.c_str()), TAG_NEXT(tags)));
}

void Dialog::count_request(std::uint32_t sequence, bool from_peer) {
  if (from_peer) {
    remote_sequence_ = sequence;
    return;
  }
  // Sofia has taken the stranger's CSeq, and would answer the peer's lower ones with 500. A leg's
  // number cannot be set back, so a copy replaces it.
  const OwnedMessage sample = sample_request(agent_.get(), get());
  if (!sample) return;
  const sip_t& ours = *sip_object(sample.get());
  const OwnedLeg old = std::move(leg_);
  const std::array<tagi_t, 4> tags{{{SIPTAG_FROM(ours.sip_from)},
                                    {SIPTAG_TO(ours.sip_to)},
                                    {NTATAG_REMOTE_CSEQ(remote_sequence_)},
                                    {TAG_END()}}};
  create_leg(tags.data());
  const sip_route_t* route = nullptr;
  const sip_contact_t* target = nullptr;
  nta_leg_get_route(old.get(), &route, &target);
  nta_leg_server_route(get(), route, target);
}

std::shared_ptr<Link> Dialog::link() const {
  const sip_route_t* route = nullptr;
  const sip_contact_t* target = nullptr;
  nta_leg_get_route(get(), &route, &target);
  Peer& peer = agent_.peer(peer_);
  const url_t* const next = route ? route->r_url : target ? target->m_url : nullptr;
  if (auto named = next ? peer.link_to(*next) : nullptr) return named;
  // Its name may have moved to another address since.
  return first_link_ ? peer.nearest(first_link_->hop().remote) : peer.choose();
}

void Dialog::learn(const sip_t& response) {
  const bool success = response.sip_status->st_status >= 200;
  if (confirmed_) {
    if (success) refresh_target(target_of(response));
    return;
  }
  if (!success && !response.sip_to->a_tag) return;
  const char* const known_tag = nta_leg_get_rtag(get());
  if (known_tag && view(known_tag) != view(response.sip_to->a_tag)) {
    // Another fork. A leg's remote tag cannot change, so a new leg takes over.
    const std::array<tagi_t, 3> tags{
        {{SIPTAG_FROM(response.sip_from)}, {SIPTAG_TO(response.sip_to)}, {TAG_END()}}};
    create_leg(tags.data());
  } else if (response.sip_to->a_tag) {
    nta_leg_rtag(get(), response.sip_to->a_tag);
  }
  nta_leg_client_reroute(get(), response.sip_record_route, target_of(response), 1);
  readdress();
  confirmed_ = success;
}

void Dialog::refresh_target(const sip_contact_t* contact) {
  if (!contact) return;
  // With no Record-Route given, this keeps the route set.
  nta_leg_server_route(get(), nullptr, contact);
  readdress();
}

bool Dialog::acknowledge_provisional(const sip_t& response) {
  if (!response.sip_rseq || !response.sip_to->a_tag ||
      !sip_has_feature(response.sip_require, "100rel")) {
    return true;
  }
  const std::uint32_t invite = response.sip_cseq->cs_seq;
  if (std::exchange(rseq_invite_, invite) != invite) last_rseq_.clear();
  const auto rseq = static_cast<std::uint32_t>(response.sip_rseq->rs_response);
  const auto [entry, first] = last_rseq_.try_emplace(response.sip_to->a_tag, rseq);
  if (!first && rseq != entry->second + 1) return false;
  entry->second = rseq;

  const auto way = link();
  if (!way) return true;
  const Hop& next = way->hop();
  const Draft prack({signalling::Method::prack});
  way->book(prack.write(envelope_, next_sequence(), next.local, agent_.priorities(),
                        fmt::format("RAck: {} {} INVITE\r\n", rseq, invite)),
            false);
  agent_.note_request("PRACK", next, call_id_);
  return true;
}

void Dialog::acknowledge_success(std::uint32_t sequence, const char* branch) {
  const auto cseq = fmt::format("{} ACK", sequence);
  const auto way = link();
  if (!way) return;
  const Hop& next = way->hop();
  // Without the branch, Sofia aborts if the INVITE's transaction has gone.
  const OwnedOutgoing ack(
      nta_outgoing_tcreate(get(), nullptr, nullptr, url_text(next.url.c_str()), SIP_METHOD_ACK,
                           nullptr, SIPTAG_CSEQ_STR(cseq.c_str()), NTATAG_ACK_BRANCH(branch),
                           TPTAG_IDENT(next.listener), TAG_END()));
  agent_.note_request("ACK", next, call_id_);
  agent_.root().wake();
}

std::unique_ptr<signalling::Leg> leg_of(std::shared_ptr<Dialog> dialog) {
  return std::make_unique<SofiaLeg>(std::move(dialog));
}

}  // namespace iwf::sip
