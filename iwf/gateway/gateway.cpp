#include "iwf/gateway/gateway.hpp"

#include <fmt/core.h>

#include "iwf/gateway/dispatch.hpp"
#include "mcptt/message_kind.hpp"

namespace iwf {

namespace {

constexpr auto draining_words = "the gateway is draining";

}  // namespace

Gateway::Gateway(const Settings& settings, const Outside& outside, std::uint64_t seed)
    : outer_stack_(outside.stack),
      alarms_(outside.events),
      keeper_(outside.scheduler, outside.store, alarms_),
      stack_(outside.stack, keeper_),
      directory_(settings),
      roster_(settings, directory_),
      sessions_(stack_, outside.media, outside.scheduler, settings.timers, seed),
      services_{settings, outside.scheduler, stack_,         sessions_,     directory_,
                roster_,  outside.radios,    outside.events, outside.media, keeper_},
      admission_(services_, alarms_),
      participating_(services_),
      controlling_(services_),
      private_(services_),
      owner_(controlling_, settings.controlling_psi, sessions_.random()),
      client_(services_),
      tracker_(services_, std::bind_front(&Gateway::move_alert, this)),
      responder_(services_, tracker_) {
  for (const auto& adapter : settings.adapters) links_.push_back({adapter.name});
  sessions_.limit_to(settings.most_dialogs);
  controlling_.read_users();
  for (const auto& group : settings.groups) add_group(group);
  outside.stack.on_unknown_dialog = [this](PeerId peer) { client_.suspect(peer); };
  outside.stack.report_to(&alarms_);
  stack_.on_request([this](auto incoming) { on_sip_request(std::move(incoming)); });
}

Gateway::~Gateway() {
  services_.stack.on_request({});
  outer_stack_.on_unknown_dialog = {};
  outer_stack_.report_to(nullptr);
}

void Gateway::on_radio(const radio::Input& input) {
  if (const auto* request = std::get_if<radio::Request>(&input)) {
    on_radio_request(stopping_ ? *request : tracker_.located(*request));
  }
  if (const auto* report = std::get_if<radio::PositionReport>(&input)) tracker_.on_report(*report);
  if (const auto* link = std::get_if<radio::LinkState>(&input)) on_link(*link);
}

void Gateway::on_link(const radio::LinkState& link) {
  const std::string name = "adapter " + services_.settings.adapter(link.adapter).name;
  const std::string detail = link.detail.empty() ? "" : ": " + link.detail;
  AdapterView& shown = links_.at(number(link.adapter));
  shown = {shown.name, link.up, link.detail};
  if (link.up) {
    services_.events.publish({Severity::info, "link", name + " is up" + detail});
    alarms_.clear(name);
  } else {
    alarms_.raise(name, "its link is down" + detail);
  }
  for (const auto& [channel, route] : routes_) {
    if (channel.adapter == link.adapter) route.visit([&](auto& group) { group.on_link(link.up); });
  }
  private_.on_link(link.adapter, link.up);
}

void Gateway::on_sign(radio::Channel channel, const Sign& sign) {
  if (stopping_) return;
  if (channel.is_private()) {
    if (auto* const line = private_.find(channel)) line->on_sign(sign);
    return;
  }
  const auto found = routes_.find(channel);
  if (found == routes_.end()) return;
  Route& route = found->second;
  if (const auto* talking = std::get_if<sign::Talking>(&sign)) route.talker = talking->user;
  route.visit([&](auto& group) { group.on_sign(sign); });
  // A chat call has no end of its own.
  if (draining_ && std::holds_alternative<sign::Idle>(sign) && is_at_rest(channel)) {
    route.visit([](auto& group) { group.release(draining_words); });
  }
}

std::optional<std::string> Gateway::hand_to_group(const radio::Request& request) {
  const auto found = routes_.find(request.channel);
  if (found == routes_.end()) {
    return fmt::format("talkgroup {} is in no group", number(request.channel.talkgroup));
  }
  if (request.action == radio::Action::answer || request.action == radio::Action::hang_up) {
    return "that is for private calls";
  }
  const Route& route = found->second;
  const auto open = route.visit([](auto& group) { return group.open_requests(); });
  if (auto refusal = admission_.refusal(request, open)) return refusal;
  client_.heard(route.settings, request.radio);
  route.visit([&](auto& group) { group.on_radio(request); });
  return std::nullopt;
}

std::optional<std::string> Gateway::hand_to_line(const radio::Request& request) {
  const auto* const known = private_.find(request.channel);
  if (auto refusal = admission_.refusal(request, known ? known->open_requests() : 0))
    return refusal;
  const auto line = private_.dial(request.channel);
  if (!line) return line.error().message;
  (*line)->on_radio(request);
  return std::nullopt;
}

void Gateway::on_radio_request(const radio::Request& request) {
  const bool line = request.channel.is_private();
  const bool drained = draining_ && admission_.is_ordinary(request) && is_drained(request.channel);
  const auto refusal = stopping_ ? "the gateway is stopping"
                       : drained ? draining_words
                       : line    ? hand_to_line(request)
                                 : hand_to_group(request);
  if (!refusal) return;
  const std::string& reason = *refusal;
  if (request.action == radio::Action::ptt) {
    services_.media.cue(request.channel, cue::Admission{request.serial, false});
    // So that the media plane forgets a line that never was.
    if (line && !private_.find(request.channel))
      services_.media.cue(request.channel, cue::CallPriority{});
  }
  if (!request.unasked) {
    services_.radios.tell(request.channel, radio::Outcome{request.radio, request.action,
                                                          request.ticket, false, reason});
  }
  services_.events.publish(
      {Severity::error, "result",
       fmt::format("{} refused: {}",
                   describe(request.action, request.priority, request.alert, request.position),
                   reason),
       std::nullopt, request.radio});
}

void Gateway::on_sip_request(std::unique_ptr<signalling::Incoming> incoming) {
  if (stopping_) return incoming->reply({.status = 503, .headers = {.retry_after = 2s}});
  if (const auto refusal = admission_.refusal(*incoming)) return incoming->reply(*refusal);
  if (const auto method = incoming->request().method;
      method == signalling::Method::publish || method == signalling::Method::subscribe) {
    return owner_.on_request(*incoming);
  }
  if (incoming->request().method == signalling::Method::message &&
      mcptt::classify_message(incoming->request().body) == mcptt::MessageKind::location_request) {
    return responder_.on_request(*incoming);
  }
  // Not 503, which would keep the peer from sending us its emergencies too (RFC 3261 21.5.4).
  if (draining_ && is_drained(incoming->request()))
    return incoming->reply(signalling::refusal(480, draining_words));
  const auto function = function_for(*incoming, services_);
  if (!function) return incoming->reply(function.error());
  if (private_calls::is_private(incoming->request(), services_)) {
    return private_.on_request(std::move(incoming), *function == Function::controlling);
  }
  if (*function == Function::participating) return participating_.on_request(std::move(incoming));
  controlling_.on_request(std::move(incoming));
}

void Gateway::shut_down() {
  stopping_ = true;
  keeper_.freeze();
  tracker_.shut_down();
  client_.shut_down();
  participating_.shut_down();
  controlling_.shut_down();
  private_.shut_down();
}

}  // namespace iwf
