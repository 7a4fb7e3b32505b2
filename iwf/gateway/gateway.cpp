#include "iwf/gateway/gateway.hpp"

#include <fmt/core.h>

#include "iwf/gateway/dispatch.hpp"

namespace iwf {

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
      owner_(controlling_, settings.controlling_psi, sessions_.random()),
      client_(services_) {
  for (const auto& adapter : settings.adapters) links_.push_back({adapter.name});
  sessions_.limit_to(settings.most_dialogs);
  for (const auto& group : settings.groups) {
    settings_of_.emplace(group.channel, &group);
    if (auto* const remote = participating_.find(group.id)) {
      channels_.emplace(group.channel, remote);
      remote->on_refused = [this, &group](const McpttId& user, const auto& response) {
        client_.refused(group, user, response);
      };
    }
    if (!group.home) channels_.emplace(group.channel, controlling_.find(group.id));
  }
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
  if (const auto* request = std::get_if<radio::Request>(&input)) on_radio_request(*request);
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
  for (const auto& [channel, group] : channels_) {
    if (channel.adapter == link.adapter)
      std::visit([&](auto* one) { one->on_link(link.up); }, group);
  }
}

void Gateway::restore(const Records& records) {
  for (const auto& kept : records.affiliations) {
    controlling::Group* const group = controlling_.find(kept.group);
    controlling::Member* const member = group ? group->member_for(kept.user) : nullptr;
    if (member && member->user().id == kept.user) member->affiliated = kept.affiliated;
  }
  for (const GroupRecord& kept : records.groups) {
    keeper_.remember(kept);
    if (auto* const remote = participating_.find(kept.id)) {
      remote->restore(kept);
    } else if (auto* const local = controlling_.find(kept.id)) {
      local->restore(kept);
    } else if (kept.emergency || kept.peril || !kept.alerts.empty() || !kept.undelivered.empty()) {
      alarms_.raise("group " + kept.id.str(),
                    "it has a stored call for help, but is not in the configuration");
    }
  }
}

std::vector<AlarmView> Gateway::alarms() const {
  auto rows = alarms_.view();
  for (const GroupView& group : groups()) {
    if (group.failing == 0) continue;
    rows.push_back(
        {"group " + group.id.str(), fmt::format("undelivered calls for help: {}", group.failing)});
  }
  return rows;
}

void Gateway::on_sign(radio::Channel channel, const Sign& sign) {
  if (stopping_) return;
  if (const auto* key_up = std::get_if<sign::KeyUp>(&sign))
    return on_radio_request(key_up->request);
  std::visit([&](auto* group) { group->on_sign(sign); }, channels_.at(channel));
}

void Gateway::on_radio_request(const radio::Request& request) {
  const auto channel = channels_.find(request.channel);
  std::string reason =
      fmt::format("talkgroup {} is in no group", number(request.channel.talkgroup));
  if (stopping_) {
    reason = "the gateway is stopping";
  } else if (channel != channels_.end()) {
    const auto open =
        std::visit([](auto* group) { return group->open_requests(); }, channel->second);
    const auto refusal = admission_.refusal(request, open);
    if (!refusal) {
      client_.heard(*settings_of_.at(request.channel), request.radio);
      return std::visit([&](auto* group) { group->on_radio(request); }, channel->second);
    }
    reason = *refusal;
    services_.media.cue(request.channel, cue::Admission{request.serial, false});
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
  const auto function = function_for(*incoming, services_);
  if (!function) return incoming->reply(function.error());
  if (*function == Function::participating) return participating_.on_request(std::move(incoming));
  controlling_.on_request(std::move(incoming));
}

void Gateway::shut_down() {
  stopping_ = true;
  keeper_.freeze();
  client_.shut_down();
  participating_.shut_down();
  controlling_.shut_down();
}

std::vector<GroupView> Gateway::groups() const {
  std::vector<GroupView> rows;
  rows.reserve(channels_.size());
  for (const auto& settings : services_.settings.groups) {
    rows.push_back(
        std::visit([](auto* group) { return group->view(); }, channels_.at(settings.channel)));
    rows.back().affiliation = client_.state(settings);
  }
  return rows;
}

}  // namespace iwf
