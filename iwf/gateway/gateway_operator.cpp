// What an operator asks of the gateway.
#include <fmt/core.h>

#include "iwf/gateway/gateway.hpp"

namespace iwf {
namespace {

Result<const GroupSettings*> group_named(const std::string& name, const Settings& settings) {
  const auto id = GroupId::parse(name);
  const GroupSettings* found = nullptr;
  for (const GroupSettings& group : settings.groups) {
    if (id ? group.id != *id : std::to_string(number(group.channel.talkgroup)) != name) continue;
    if (found)
      return Error{fmt::format("several adapters have talkgroup {}; give the group's ID", name)};
    found = &group;
  }
  if (!found) return Error{fmt::format(R"(no group has the ID or talkgroup "{}")", name)};
  return found;
}

Error on_no_line(const std::string& user) {
  return {fmt::format(R"("{}" is on no private line)", user)};
}

}  // namespace

Result<CancelReceipt> Gateway::cancel(const CancelOrder& order) {
  if (stopping_) return Error{"the gateway is stopping"};
  const GroupSettings* group = nullptr;
  if (!order.private_lines) {
    const auto named = group_named(order.group, services_.settings);
    if (!named) return named.error();
    group = *named;
  } else if (order.user.empty()) {
    return Error{"name the radio or the user whose private lines are meant"};
  }
  CancelReceipt receipt{group ? group->id : GroupId(), 0, 0, ++orders_};
  services_.events.publish(
      {Severity::warning, "operator",
       fmt::format("the operator cancels{}{}{}{}{}", group ? "" : " private",
                   order.emergency ? " emergency" : "",
                   order.peril && group ? " imminent_peril" : "", order.alerts ? " alert" : "",
                   order.user.empty() ? "" : " of " + order.user),
       group ? group->shown_id() : std::nullopt});
  if (group) {
    routes_.at(group->channel).visit([&](auto& one) { one.cancel(order, receipt); });
    return receipt;
  }
  const auto lines = private_.lines_of(order.user);
  if (lines.empty()) return on_no_line(order.user);
  for (auto* const line : lines) line->cancel(order, receipt);
  return receipt;
}

Result<std::size_t> Gateway::release(const ReleaseOrder& order) {
  if (stopping_) return Error{"the gateway is stopping"};
  const auto end_calls = [&](const auto& holders,
                             std::optional<GroupId> group) -> Result<std::size_t> {
    for (const auto* const holder : holders) {
      if (order.force || holder->engagement().value_or(Priority::normal) == Priority::normal)
        continue;
      return Error{
          "that is a call for help: cancel it, or force the release, which leaves its state as it "
          "is"};
    }
    const bool any = std::ranges::any_of(
        holders, [](const auto* holder) { return holder->engagement().has_value(); });
    services_.events.publish(
        {Severity::warning, "operator",
         fmt::format("the operator {} the {}{}{}", any ? "releases" : "asks to release",
                     group ? "call" : "private calls of " + order.subject,
                     order.force ? ", by force" : "", any ? "" : ", but there is none"),
         std::move(group)});
    std::size_t released = 0;
    for (auto* const holder : holders) {
      if (!holder->engagement()) continue;
      holder->release("the operator released it");
      ++released;
    }
    return released;
  };
  if (order.private_lines) {
    const auto lines = private_.lines_of(order.subject);
    return lines.empty() ? on_no_line(order.subject) : end_calls(lines, std::nullopt);
  }
  const auto named = group_named(order.subject, services_.settings);
  if (!named) return named.error();
  return routes_.at((*named)->channel).visit([&](auto& group) {
    return end_calls(std::array{&group}, (*named)->id);
  });
}

void Gateway::drain(bool on) {
  if (stopping_ || std::exchange(draining_, on) == on) return;
  services_.events.publish({Severity::warning, "operator",
                            on ? "the operator drains the gateway: no ordinary call will start"
                               : "the operator ends the draining"});
  for (const auto& [channel, route] : routes_) {
    if (auto* const* const group = std::get_if<participating::Group*>(&route.group))
      (*group)->may_join(!on);
  }
}

/// Whoever answers a call for help must be heard, though their own call is an ordinary one.
bool Gateway::is_drained(radio::Channel channel) const {
  if (const auto found = routes_.find(channel); found != routes_.end()) {
    return !found->second.engagement() && !has_incident(channel);
  }
  return channel.is_private() && std::ranges::none_of(private_.lines(), [&](const auto* line) {
           return line->channel() == channel && !line->unused();
         });
}

bool Gateway::is_drained(const signalling::Request& invite) {
  if (invite.method != signalling::Method::invite || concerns_a_call_for_help(invite)) return false;
  const mcptt::Info info = invite.body.info.value_or(mcptt::Info{});
  if (private_calls::is_private(invite, services_)) {
    // A dispatcher may be calling the radio whose alert has just come.
    return incidents().empty();
  }
  const GroupId id = info.calling_group.value_or(GroupId(info.request_uri.value_or(Uri())));
  const auto& groups = services_.settings.groups;
  const auto group = std::ranges::find(groups, id, &GroupSettings::id);
  return group != groups.end() && is_drained(group->channel);
}

}  // namespace iwf
