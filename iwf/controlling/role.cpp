#include "iwf/controlling/role.hpp"

namespace iwf::controlling {
namespace {

using mcptt::WarningCode;
using signalling::Method;
using signalling::refusal;

/// TS 24.379 10.1.2.4.1.1 step 2, and 10.1.6.4.1.1 step 2.
std::optional<signalling::Response> refuse_tags(const signalling::Request& request) {
  const auto& headers = request.headers;
  const bool invite = request.method == Method::invite;
  if (!headers.accepts_icsi || (invite && !headers.accepts_mcptt)) {
    return refusal(403, "Accept-Contact lacks an MCPTT feature tag");
  }
  if (invite && headers.contact && headers.contact->focus) {
    return refusal(403, WarningCode::focus_assigned);
  }
  return std::nullopt;
}

Membership::Seat seat(const Member& member) {
  return {member.user().id, member.user().peer, member.affiliated};
}

}  // namespace

void Role::read_users() {
  users_.clear();
  for (const auto& user : services_.settings.users)
    users_.emplace(user.id, std::make_shared<const UserSettings>(user));
}

Group& Role::add(const GroupSettings& settings) {
  return groups_.try_emplace(settings.id, services_, settings, *this, users_).first->second;
}

Group* Role::find(const GroupId& id) {
  const auto found = groups_.find(id);
  return found == groups_.end() ? nullptr : &found->second;
}

Result<Group*, signalling::Response> Role::addressee(const signalling::Incoming& incoming) {
  if (const auto refused = refuse_tags(incoming.request())) return *refused;
  const auto& info = incoming.request().body.info;
  if (!info || !info->calling_user) return refusal(400, "no mcptt-calling-user-id");
  if (Group* const group = info->request_uri ? find(GroupId(*info->request_uri)) : nullptr) {
    return group;
  }
  // A member that rejoins may name the session alone (10.1.1.4.5.1).
  if (const auto target = incoming.target().user(); target.starts_with(session_prefix)) {
    for (auto& [id, group] : groups_) {
      if (group.has_session(target)) return &group;
    }
    return refusal(404, WarningCode::call_unknown);
  }
  return info->request_uri ? refusal(404, WarningCode::group_unknown)
                           : refusal(400, "no mcptt-request-uri");
}

void Role::on_request(std::unique_ptr<signalling::Incoming> incoming) {
  const auto group = addressee(*incoming);
  if (!group) return incoming->reply(group.error());
  if (incoming->request().method != Method::invite) return (*group)->on_message(*incoming);
  (*group)->on_invite(std::move(incoming));
}

void Role::shut_down() {
  for (auto& [id, group] : groups_) group.shut_down();
}

std::optional<Membership::Seat> Role::seat_of(const GroupId& id, const McpttId& user) {
  Group* const group = find(id);
  const Member* const member = group ? group->member_for(user) : nullptr;
  return member ? std::optional(seat(*member)) : std::nullopt;
}

std::vector<Membership::Seat> Role::seats(const GroupId& id) {
  std::vector<Seat> all;
  if (const Group* const group = find(id)) {
    for (const auto& [user, member] : group->members()) all.push_back(seat(*member));
  }
  return all;
}

void Role::set_affiliated(const GroupId& id, const McpttId& user, bool affiliated) {
  Group* const group = find(id);
  Member* const member = group ? group->member_for(user) : nullptr;
  if (member) group->set_affiliated(*member, affiliated);
}

}  // namespace iwf::controlling
