#include "iwf/participating/role.hpp"

#include "iwf/participating/notifications.hpp"

namespace iwf::participating {

using mcptt::WarningCode;
using signalling::refusal;

Group& Role::add(const GroupSettings& settings) {
  Pacer& pacer = join_pacers_.try_emplace(settings.home.value(), services_.scheduler).first->second;
  return groups_.try_emplace(settings.id, services_, settings, pacer).first->second;
}

Group* Role::find(const GroupId& id) {
  const auto found = groups_.find(id);
  return found == groups_.end() ? nullptr : &found->second;
}

/// Null for a confirmation that names no group.
Result<Group*, signalling::Response> Role::addressee(const signalling::Incoming& incoming) {
  const auto& info = incoming.request().body.info;
  if (!info || !info->request_uri) return refusal(400, "no mcptt-request-uri");
  // TS 24.379 10.1.6.3.2.1 step 3.
  if (!services_.directory.serves(McpttId(*info->request_uri))) {
    return refusal(404, WarningCode::user_unknown);
  }
  if (!info->calling_group) {
    const bool receipt = incoming.request().method != signalling::Method::invite;
    if (receipt && is_confirmation(*info)) return nullptr;
    return refusal(400, "no mcptt-calling-group-id");
  }
  Group* const group = find(*info->calling_group);
  if (!group) return refusal(404, WarningCode::group_unknown);
  if (!incoming.is_from(group->home())) {
    return refusal(403, mcptt::Warning::not_allowed("the group being homed at another peer"));
  }
  return group;
}

void Role::on_request(std::unique_ptr<signalling::Incoming> incoming) {
  const auto group = addressee(*incoming);
  if (!group) return incoming->reply(group.error());
  if (incoming->request().method == signalling::Method::invite) {
    return (*group)->on_invite(std::move(incoming));
  }

  const mcptt::Body& body = incoming->request().body;
  if (*group) {
    (*group)->on_notice(body, incoming->call_id());
  } else {
    for (auto& [id, each] : groups_) {
      if (incoming->is_from(each.home())) each.on_notice(body, incoming->call_id());
    }
  }
  incoming->reply(
      {.status = 200, .headers = {.asserted_identity = services_.settings.participating_psi}});
}

void Role::shut_down() {
  for (auto& [id, group] : groups_) group.shut_down();
}

}  // namespace iwf::participating
