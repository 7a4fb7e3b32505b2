#include "iwf/gateway/dispatch.hpp"

#include <fmt/core.h>

#include "iwf/controlling/group.hpp"
#include "mcptt/message_kind.hpp"

namespace iwf {
namespace {

using mcptt::MessageKind;
using signalling::refusal;

signalling::Response not_served(std::string_view what) {
  return refusal(403, mcptt::Warning::not_allowed(fmt::format("{} not being served", what)));
}

std::optional<signalling::Response> refuse_kind(const signalling::Request& request) {
  if (request.method == signalling::Method::invite) {
    const auto& info = request.body.info;
    if (!info) return refusal(403, "an INVITE needs an mcptt-info body");
    if (info->session_type == mcptt::SessionType::other) return not_served("this session type");
  }
  if (request.method == signalling::Method::message) {
    const MessageKind kind = mcptt::classify_message(request.body);
    // TS 24.379 6.3.1.3, last paragraph.
    if (kind == MessageKind::unlisted) return refusal(403, "this is no kind of MCPTT MESSAGE");
    if (kind != MessageKind::emergency_notification && kind != MessageKind::imminent_peril_change) {
      return not_served(name(kind));
    }
  }
  return std::nullopt;
}

/// A proxy may have put our address in the place of the domain.
bool names(const Uri& target, const Uri& psi) {
  return target == psi || (!psi.user().empty() && target.user() == psi.user());
}

}  // namespace

Result<Function, signalling::Response> function_for(const signalling::Incoming& incoming,
                                                    const Services& services) {
  if (const auto refused = refuse_kind(incoming.request())) return *refused;

  const Settings& settings = services.settings;
  const Uri& target = incoming.target();
  const bool participating =
      names(target, settings.participating_psi) || services.directory.serves(McpttId(target));
  const bool controlling = names(target, settings.controlling_psi) ||
                           target.user().starts_with(controlling::session_prefix);
  if (participating != controlling) {
    return participating ? Function::participating : Function::controlling;
  }
  if (!participating && !target.user().empty()) {
    return refusal(404, fmt::format("{} is not served here", target.str()));
  }
  // One PSI for both, or our bare address: only toward a member is the group named apart.
  const auto& info = incoming.request().body.info;
  const bool for_member =
      info && info->request_uri && services.directory.serves(McpttId(*info->request_uri));
  return for_member ? Function::participating : Function::controlling;
}

}  // namespace iwf
