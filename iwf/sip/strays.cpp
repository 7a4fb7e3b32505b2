#include "iwf/sip/strays.hpp"

#include <fmt/core.h>

#include "iwf/sip/agent.hpp"

namespace iwf::sip {
namespace {

/// A proxy's Timer C (RFC 3261 16.6).
constexpr Duration longest_ringing = 3min;

}  // namespace

Strays::Strays(Agent& agent) : agent_(agent) {
  const auto catch_response = [](nta_outgoing_magic_t* magic, nta_outgoing_t*, const sip_t* sip) {
    if (sip) reinterpret_cast<Strays*>(magic)->on_response(*sip);
    return 0;
  };
  catcher_.reset(nta_outgoing_default(agent.get(), catch_response,
                                      reinterpret_cast<nta_outgoing_magic_t*>(this)));
}

void Strays::expect(nta_outgoing_t* invite, const std::string& call_id, const Hop& hop) {
  const Time now = agent_.scheduler().now();
  while (!by_age_.empty() && by_age_.front().first + longest_ringing < now) {
    invites_.erase(by_age_.front().second);
    by_age_.pop_front();
  }
  const Key key(call_id, nta_outgoing_cseq(invite));
  invites_.emplace(key, Invite{hop, std::string(view(nta_outgoing_branch(invite)))});
  by_age_.emplace_back(now, key);
}

void Strays::on_response(const sip_t& response) {
  if (response.sip_status->st_status / 100 != 2) return;
  if (response.sip_cseq->cs_method != sip_method_invite) return;
  const auto found = invites_.find({response.sip_call_id->i_id, response.sip_cseq->cs_seq});
  if (found == invites_.end()) return;
  Invite& invite = found->second;

  const OwnedLeg leg(nta_leg_tcreate(
      agent_.get(), [](nta_leg_magic_t*, nta_leg_t*, nta_incoming_t*, const sip_t*) { return 481; },
      nullptr, SIPTAG_CALL_ID(response.sip_call_id), SIPTAG_FROM(response.sip_from),
      SIPTAG_TO(response.sip_to), SIPTAG_CSEQ(response.sip_cseq), TAG_END()));
  if (!leg) return;
  nta_leg_client_route(leg.get(), response.sip_record_route, target_of(response));
  const auto& url = invite.hop.url;
  const auto cseq = fmt::format("{} ACK", response.sip_cseq->cs_seq);
  const OwnedOutgoing ack(nta_outgoing_tcreate(
      leg.get(), nullptr, nullptr, url_text(url.c_str()), SIP_METHOD_ACK, nullptr,
      SIPTAG_CSEQ_STR(cseq.c_str()), NTATAG_ACK_BRANCH(invite.branch.c_str()),
      TPTAG_IDENT(invite.hop.listener), TAG_END()));
  if (std::exchange(invite.ended, true)) return;
  const OwnedOutgoing bye(nta_outgoing_tcreate(leg.get(), nullptr, nullptr, url_text(url.c_str()),
                                               SIP_METHOD_BYE, nullptr,
                                               TPTAG_IDENT(invite.hop.listener), TAG_END()));
  for (const auto* const method : {"ACK", "BYE"}) {
    agent_.note_request(method, invite.hop, found->first.first);
  }
}

}  // namespace iwf::sip
