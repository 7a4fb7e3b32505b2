#include "iwf/sip/screening.hpp"

#include <fmt/format.h>

#include "iwf/sip/sofia_leg.hpp"
#include "mcptt/text.hpp"

namespace iwf::sip {
namespace {

using signalling::refusal;

std::vector<std::string_view> unsupported_extensions(const sip_t& sip) {
  const auto known = mcptt::text::split(known_option_tags, ",");
  std::vector<std::string_view> unknown;
  for (const auto* header = sip.sip_require; header; header = header->k_next) {
    for (const auto* tag = header->k_items; tag && *tag; ++tag) {
      if (std::count(known.begin(), known.end(), mcptt::text::lower(*tag)) == 0) {
        unknown.emplace_back(*tag);
      }
    }
  }
  return unknown;
}

bool is_encoded(const sip_t& sip) {
  const auto* const encoding = sip.sip_content_encoding;
  return sip.sip_payload && encoding && !sip_has_feature(encoding, "identity");
}

std::optional<signalling::Response> content_refusal(const SofiaIncoming& incoming) {
  using signalling::Method;
  const auto& [method, headers, body] = incoming.request();
  // A call must end even if its BYE carries rubbish.
  if (method == Method::bye) return std::nullopt;
  if (is_encoded(incoming.sip())) return refusal(415, "no Content-Encoding is supported");
  if (!body.fault.empty()) return refusal(400, body.fault);
  const bool of_event =
      method == Method::publish || method == Method::subscribe || method == Method::notify;
  if (of_event && !headers.presence_event) return signalling::Response{.status = 489};
  if (of_event && !body.presence_fault.empty()) return refusal(400, body.presence_fault);
  if (body.info && body.info->encrypted) return refusal(403, mcptt::WarningCode::undecryptable);
  if (method == Method::invite && !headers.contact)
    return refusal(400, "no Contact with a SIP URI");
  // TS 24.379 6.3.1.3 gives a MESSAGE of no known kind 403, which is its handler's to say.
  if (method != Method::message && !body.other_types.empty() && !body.sdp && !body.info &&
      !body.presence) {
    return refusal(415, fmt::format("cannot read {}", body.other_types.front()));
  }
  return std::nullopt;
}

}  // namespace

bool admit(SofiaIncoming& incoming, const Dialog* dialog, bool in_dialog) {
  using signalling::Method;
  const auto answer = [&](int status, const std::string& headers = {}) {
    incoming.reply_raw(status, headers);
    return false;
  };
  const sip_t& sip = incoming.sip();
  const auto raw_method = sip.sip_request->rq_method;
  const auto method = read_method(raw_method);
  const auto allow = fmt::format("Allow: {}\r\n", allowed_methods);

  if (incoming.answered()) return false;  // Its CANCEL came with it.
  // A 403 would be final, and the peer would not send its emergency again.
  if (incoming.senders().empty() && incoming.may_be_unresolved_peer()) {
    return answer(500, "Retry-After: 2\r\n");
  }
  if (incoming.senders().empty() || (dialog && !incoming.is_from(dialog->peer())))
    return answer(403);
  if (raw_method == sip_method_cancel) return answer(481);
  if (!method) return answer(raw_method == sip_method_unknown ? 501 : 405, allow);

  const bool needs_dialog = *method == Method::bye || *method == Method::update ||
                            *method == Method::info || *method == Method::prack ||
                            *method == Method::notify;
  if (!dialog && (in_dialog || needs_dialog || sip.sip_to->a_tag)) return answer(481);
  if (!is_sip(*sip.sip_request->rq_url)) return answer(416);
  if (const auto unknown = unsupported_extensions(sip); !unknown.empty()) {
    return answer(420, fmt::format("Unsupported: {}\r\n", fmt::join(unknown, ", ")));
  }
  if (*method == Method::options) {
    return answer(200, fmt::format("{}Accept: {}\r\nSupported: {}\r\nAllow-Events: presence\r\n",
                                   allow, accepted_types, known_option_tags));
  }

  incoming.read(*method);
  const auto refused = content_refusal(incoming);
  if (refused) incoming.reply(*refused);
  return !refused;
}

}  // namespace iwf::sip
