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
    std::visit([&](auto* one) { one->cancel(order, receipt); }, routes_.at(group->channel).group);
  } else if (!private_.cancel(order, receipt)) {
    return Error{fmt::format(R"("{}" is on no private line)", order.user)};
  }
  return receipt;
}

}  // namespace iwf
