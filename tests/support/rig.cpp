#include "tests/support/rig.hpp"

#include <fmt/core.h>

namespace iwf::test {
namespace {

void append(std::string& list, std::string_view separator, std::string_view item) {
  if (!list.empty()) list += separator;
  list += item;
}

}  // namespace

McpttId user(const std::string& name) {
  return *McpttId::parse("sip:" + name + "@mcptt.example");
}

McpttId radio_id(unsigned radio) {
  return *McpttId::parse(fmt::format("sip:{}@lmr.example", radio));
}

McpttId gateway_id() {
  return *McpttId::parse("sip:gateway@lmr.example");
}

Position somewhere(double latitude) {
  return *Position::from_degrees(latitude, 2);
}

mcptt::Sdp peer_sdp() {
  return mcptt::write_media({{"127.0.0.2", 30000}, mcptt::FloorStream{"127.0.0.2", 30002}});
}

Response with_info(int status, const Info& info) {
  return {.status = status, .body = {.info = info}};
}

Response time_out() {
  return signalling::local_failure(408, "no answer from the peer");
}

Settings usual_settings() {
  Settings settings{.domain = "lmr.example",
                    .gateway_id = gateway_id(),
                    .participating_psi = *Uri::parse("sip:participating@lmr.example"),
                    .controlling_psi = *Uri::parse("sip:controlling@lmr.example")};
  settings.peers = {{.name = "core",
                     .participating_psi = Uri(user("participating")),
                     .controlling_psi = Uri(user("controlling")),
                     .affiliate = false}};
  settings.adapters = {{.name = "site", .domain = "lmr.example", .radios = {{1000, 1999}}}};
  settings.groups = {
      {GroupId(user("fire")), PeerId{}, GroupType::prearranged, {{}, Talkgroup{fire}}},
      {GroupId(user("ops")), PeerId{}, GroupType::chat, {{}, Talkgroup{ops}}}};
  return settings;
}

Rig::Rig(Settings chosen, Store* store)
    : settings(std::move(chosen)),
      gateway(settings, {time.scheduler, stack, ports, *this, *this, store}, 1) {}

void Rig::ask(unsigned radio, radio::Request request) {
  request.channel = {{}, Talkgroup{talkgroup}};
  request.radio = RadioId{radio};
  gateway.on_radio(request);
}

std::string Rig::results() {
  std::string list;
  for (const auto& outcome : take<radio::Outcome>()) {
    append(list, ", ",
           fmt::format("{} {} {}", number(outcome.radio), name(outcome.action),
                       outcome.accepted ? "accepted" : "refused"));
  }
  return list;
}

std::string Rig::priorities() {
  std::string list;
  for (const auto& change : take<radio::PriorityChange>()) append(list, " ", name(change.priority));
  return list;
}

std::string Rig::alerts() {
  std::string list;
  for (const auto& change : take<radio::AlertChange>()) {
    append(list, " ", fmt::format("{}{}", change.active ? '+' : '-', change.user.user()));
  }
  return list;
}

SentPtr Rig::next(Method method) {
  INFO("wanted ", name(method));
  REQUIRE(!silent());
  auto request = stack.sent.front();
  stack.sent.pop_front();
  REQUIRE(name(request->method) == name(method));
  return request;
}

void Rig::accept(const SentPtr& request, Response response) {
  response.status = 200;
  if (request->body.sdp && !response.body.sdp) response.body.sdp = peer_sdp();
  request->reply(response);
}

SentPtr Rig::accept_next(Method method) {
  auto request = next(method);
  accept(request);
  return request;
}

DialogPtr Rig::call(unsigned radio, Priority priority, bool alert) {
  key(radio, priority, alert);
  auto dialog = accept_next()->dialog;
  told.clear();
  return dialog;
}

GivenPtr Rig::reinvite(const DialogPtr& dialog, const Info& info) {
  auto given = stack.give({Method::invite, {}, {peer_sdp(), info}}, dialog);
  if (given->status() == 200) given->ack();
  return given;
}

void Rig::hang_up(const DialogPtr& dialog) {
  CHECK(stack.give({Method::bye}, dialog)->status() == 200);
}

Info Rig::from_home(Info info) const {
  if (!info.request_uri) info.request_uri = Uri(gateway_id());
  if (!info.calling_user) info.calling_user = user("alice");
  if (!info.calling_group) info.calling_group = group_id();
  return info;
}

GivenPtr Rig::invite_from_home(const Info& info) {
  auto given =
      stack.give({Method::invite, {}, {peer_sdp(), from_home(info)}}, settings.participating_psi);
  if (given->status() == 200) given->ack();
  return given;
}

GivenPtr Rig::notify(const Info& info) {
  return stack.give({Method::message, {}, {.info = from_home(info)}}, settings.participating_psi);
}

GroupView Rig::group() const {
  for (const auto& row : gateway.groups()) {
    if (row.talkgroup == Talkgroup{talkgroup}) return row;
  }
  throw std::logic_error("no such group");
}

RadioView Rig::radio(unsigned number) const {
  for (const auto& row : gateway.radios()) {
    if (row.talkgroup == Talkgroup{talkgroup} && row.radio == RadioId{number}) return row;
  }
  throw std::logic_error("no such radio");
}

}  // namespace iwf::test
