// Whose line a request is for.
#include <fmt/core.h>

#include "iwf/participating/notifications.hpp"
#include "iwf/private_calls/role.hpp"

namespace iwf::private_calls {
namespace {

using mcptt::WarningCode;
using signalling::Method;
using signalling::refusal;

/// TS 24.379 11.1.1.2.1.1 and 11.1.1.4.1. None unless it is exactly one user.
std::optional<McpttId> callee_of(const signalling::Request& request, bool controls) {
  const mcptt::Body& body = request.body;
  const bool listed = body.recipients && body.recipients->users.size() == 1;
  const bool wants_list = controls && request.method == Method::invite;
  if (listed && (wants_list || !body.info->request_uri)) return body.recipients->users.front();
  // The list's absence is a formality, which stops no emergency.
  if (!body.info->request_uri || (wants_list && body.info->emergency != true)) return std::nullopt;
  return McpttId(*body.info->request_uri);
}

}  // namespace

bool is_private(const signalling::Request& request, const Services& services) {
  const auto& info = request.body.info;
  if (!info) return false;
  if (info->session_type == mcptt::SessionType::private_call) return true;
  // An alert for one user need not state a session type.
  return request.method == Method::message && !info->calling_group && info->calling_user &&
         !participating::is_confirmation(*info) && info->request_uri &&
         McpttId(*info->request_uri) != services.settings.gateway_id &&
         services.directory.serves(McpttId(*info->request_uri));
}

void Role::on_request(std::unique_ptr<signalling::Incoming> incoming, bool controls) {
  const signalling::Request& request = incoming->request();
  const mcptt::Info& info = request.body.info.value();
  const bool invite = request.method == Method::invite;
  if (!invite && participating::is_confirmation(info)) {
    for (auto& [channel, entry] : lines_) {
      if (!incoming->is_from(entry.line->user().peer)) continue;
      entry.line->on_notice(request.body, incoming->call_id());
    }
    return incoming->reply({.status = 200});
  }

  const auto refuse = [&](const signalling::Response& response) {
    if (info.emergency == true || info.alert == true) {
      services_.events.publish(
          {.severity = Severity::error,
           .kind = "undelivered",
           .text = fmt::format("a private call for help from {} was not taken: {}",
                               info.calling_user ? info.calling_user->str() : "an unnamed user",
                               response.describe()),
           .call_id = incoming->call_id()});
    }
    incoming->reply(response);
  };
  const auto caller = caller_of(*incoming);
  if (!caller) return refuse(caller.error());
  const auto callee = callee_of(request, controls);
  if (!callee) return refuse(refusal(403, WarningCode::callee_unknown));
  const auto line =
      line_for(*callee, *caller, invite || info.alert == true || info.emergency == true);
  if (!line) return refuse(line.error());
  if (invite) return (*line)->on_invite(std::move(incoming), controls);
  (*line)->on_message(*incoming, controls);
}

Result<Party, signalling::Response> Role::caller_of(const signalling::Incoming& incoming) const {
  const auto& id = incoming.request().body.info->calling_user;
  if (!id) return refusal(400, "no mcptt-calling-user-id");
  if (services_.directory.serves(*id)) {
    return refusal(403,
                   mcptt::Warning::not_allowed("the caller being one of the gateway's radios"));
  }
  const auto entry = numbers_.party_of(*id);
  if (!entry) return Party{*id, incoming.senders().front()};
  if (incoming.is_from(entry->peer)) return *entry;
  return refusal(403, mcptt::Warning::not_allowed("the caller being a user of another peer"));
}

/// With `needs_link`, to accept the request would say that it has reached the radio side.
Result<Line*, signalling::Response> Role::line_for(const McpttId& callee, const Party& caller,
                                                   bool needs_link) {
  const auto unreachable = [&](AdapterId adapter) {
    return needs_link && !links_up_.at(number(adapter));
  };
  const auto link_down = refusal(480, "the link to the radio system is down");

  // A line in use comes first: it is also the only way back to a radio that has no ID of its own.
  for (auto [at, end] = by_ids_.equal_range({caller.id, callee}); at != end; ++at) {
    Line& line = *at->second;
    if (line.unused()) continue;
    if (line.user().peer != caller.peer) {
      return refusal(403, mcptt::Warning::not_allowed("the caller being a user of another peer"));
    }
    if (unreachable(line.channel().adapter)) return link_down;
    return &line;
  }

  // Of the radio's adapters, one whose link is up; and of those, the one where it was last heard.
  std::optional<radio::Channel> best;
  int best_merit = 0;
  bool known = false;
  for (std::size_t at = 0; at < links_up_.size(); ++at) {
    const AdapterId adapter{at};
    const auto radio = services_.directory.radio_of(adapter, callee);
    known = known || radio;
    if (!radio || !services_.radios.carries_private_calls(adapter)) continue;
    const RadioUser* const user = services_.roster.user_of(adapter, *radio);
    const int merit = 1 + (links_up_[at] ? 2 : 0) + (user && user->adapter == adapter ? 1 : 0);
    if (merit <= best_merit) continue;
    best = radio::Channel::line(adapter, *radio, {});
    best_merit = merit;
  }
  if (!known) return refusal(404, WarningCode::user_unknown);
  if (!best) return refusal(403, WarningCode::may_not_be_called);
  if (unreachable(best->adapter)) return link_down;
  Line* const line = open(best->adapter, best->radio, caller);
  if (line) return line;
  // Not 486, which would be final for a call for help.
  auto later = refusal(480, "no spare number is left for the caller");
  later.headers.retry_after = 5s;
  return later;
}

}  // namespace iwf::private_calls
