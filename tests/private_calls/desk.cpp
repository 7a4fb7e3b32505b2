#include "tests/private_calls/desk.hpp"

namespace iwf::test {

Settings private_settings() {
  const Profile profile{{Right::alert, Right::cancel_alert, Right::emergency_private,
                         Right::cancel_emergency_private},
                        "County Fire"};
  Settings settings = usual_settings();
  settings.adapters.front().profile = profile;
  settings.users = {{user("alice"), {}, profile, "", RadioId{alice}},
                    {user("bob"), {}, profile, "", RadioId{bob}}};
  return settings;
}

Desk::Desk(Settings chosen, Store* store) : Rig(std::move(chosen), store) {
  gateway.on_radio(radio::LinkState{{}, true});
}

void Desk::dial(radio::Request request, unsigned target, unsigned from) {
  request.channel = radio::Channel::line({}, RadioId{from}, RadioId{target});
  request.radio = RadioId{from};
  gateway.on_radio(request);
}

DialogPtr Desk::connect(Priority priority, bool alert) {
  dial({.priority = priority, .alert = alert});
  auto dialog = accept_next()->dialog;
  told.clear();
  return dialog;
}

std::string Desk::reason() {
  const auto outcomes = take<radio::Outcome>();
  REQUIRE(outcomes.size() == 1);
  return (outcomes.front().accepted ? "accepted: " : "refused: ") + outcomes.front().reason;
}

std::string Desk::progress() {
  std::string list;
  std::erase_if(told, [&](const auto& entry) {
    const std::string word =
        std::visit(Overloaded{[](const radio::IncomingCall& call) -> std::string {
                                return call.manual ? "rung" : "called";
                              },
                              [](const radio::Ringing&) -> std::string { return "ringing"; },
                              [](const radio::CallChange& call) -> std::string {
                                return call.active ? "up" : "ended(" + call.reason + ")";
                              },
                              [](const auto&) { return std::string(); }},
                   entry.second);
    if (!word.empty()) list += (list.empty() ? "" : " ") + word;
    return !word.empty();
  });
  return list;
}

Request Desk::invitation(Info info, std::optional<AnswerMode> mode) {
  info.session_type = mcptt::SessionType::private_call;
  if (!info.request_uri) info.request_uri = Uri(radio_id(1001));
  if (!info.calling_user) info.calling_user = user("alice");
  return {Method::invite, {.answer_mode = mode}, {peer_sdp(), info}};
}

Request Desk::listed(Info info, std::optional<AnswerMode> mode) {
  Request request = invitation(std::move(info), mode);
  request.body.recipients = {{McpttId(*std::exchange(request.body.info->request_uri, {}))}};
  return request;
}

GivenPtr Desk::offer(const Request& invite) {
  auto given = stack.give(
      invite, invite.body.recipients ? settings.controlling_psi : settings.participating_psi);
  if (given->status() == 200) given->ack();
  return given;
}

GivenPtr Desk::message(Info info, bool to_controlling, std::optional<Position> at) {
  mcptt::Body body{.info = invitation(std::move(info)).body.info};
  if (at) body.location = {.position = at};
  return stack.give({Method::message, {}, body},
                    to_controlling ? settings.controlling_psi : settings.participating_psi);
}

CallView Desk::line() const {
  auto rows = gateway.calls();
  std::erase_if(rows, [](const CallView& row) { return row.type != "private"; });
  REQUIRE(rows.size() == 1);
  return rows.front();
}

bool refused_with(const GivenPtr& given, int status, unsigned warning) {
  return given->status() == status && given->last().headers.warns(mcptt::WarningCode{warning});
}

}  // namespace iwf::test
