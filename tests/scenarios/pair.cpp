#include "tests/scenarios/pair.hpp"

#include <fmt/core.h>

#include "tests/sip/two_stacks.hpp"

namespace iwf::test {
namespace {

Settings home_settings(Listing listing) {
  const Settings away = usual_settings();
  const Rights all{Right::alert,          Right::cancel_alert,
                   Right::emergency,      Right::cancel_emergency,
                   Right::imminent_peril, Right::cancel_imminent_peril};
  Settings home{.domain = "mcptt.example",
                .gateway_id = user("gateway"),
                .participating_psi = away.peers.front().participating_psi,
                .controlling_psi = away.peers.front().controlling_psi};
  home.peers = {{.name = "away",
                 .participating_psi = away.participating_psi,
                 .controlling_psi = away.controlling_psi}};
  home.adapters = {{.name = "site", .domain = home.domain, .profile = {all}}};
  home.users = {{gateway_id(), {}, {all}, listing == Listing::speaks_for ? away.domain : ""}};
  if (listing == Listing::one_by_one) {
    for (const unsigned radio : {1001, 1002, 1003})
      home.users.push_back({radio_id(radio), {}, {all}});
  }
  home.groups = away.groups;
  for (GroupSettings& group : home.groups) {
    group.home.reset();
    group.allow = all;
    group.affiliated = {gateway_id()};
    for (const UserSettings& member : home.users) group.members.push_back(member.id);
  }
  return home;
}

Settings with(const Pair::Change& change, Settings settings) {
  if (change) change(settings);
  return settings;
}

/// The first line, the transaction, and the values of the mcptt-info body.
std::string gist(const std::string& text) {
  const auto rest = [&](std::size_t at, const char* ends) {
    return at == std::string::npos ? "" : text.substr(at, text.find_first_of(ends, at) - at);
  };
  std::string line = fmt::format("{} [{:.15} {}]", rest(0, "\r").substr(0, 12),
                                 rest(text.find("Call-ID:"), "\r"), rest(text.find("CSeq:"), "\r"));
  for (const char* const tag : {"<mcptt-request-uri", "<mcptt-calling-user-id", "<emergency-ind",
                                "<alert-ind", "<imminentperil-ind"}) {
    for (auto at = text.find(tag); at != std::string::npos; at = text.find(tag, at + 1)) {
      auto value = text.find('>', at) + 1;
      if (text.at(value) == '<') value = text.find('>', value) + 1;
      line += fmt::format(" {}={}", rest(at + 1, " >"), rest(value, "<@"));
    }
  }
  return line;
}

}  // namespace

std::string Picture::str() const {
  std::string text(name(priority));
  for (const McpttId& owner : alerts) text += fmt::format(" +{}", owner.user());
  return text;
}

Site::Site(std::string name, Settings settings, Wire& wire, std::string& story)
    : name_(std::move(name)), settings_(std::move(settings)), wire_(wire), story_(story) {
  for (const unsigned talkgroup : {fire, ops, private_line})
    history[talkgroup] = {{wire.now(), {}}};
}

bool Site::start(const Address& own, const Address& other, std::uint64_t seed) {
  gateway.reset();
  stack_.reset();
  auto stack = sip::start_stack(wire_.loop(), {{own}, {{other, own}}}, *this);
  if (!stack) return false;
  port = own.port;
  stack_ = std::move(*stack);
  gateway.emplace(settings_,
                  Gateway::Outside{wire_.loop().scheduler(), *stack_, ports, *this, *this}, seed);
  return true;
}

std::size_t Site::ask(unsigned talkgroup, unsigned radio, radio::Request request) {
  return hand_on({{}, Talkgroup{talkgroup}}, radio, request);
}

std::size_t Site::dial(unsigned radio, unsigned target, radio::Request request) {
  return hand_on(radio::Channel::line({}, RadioId{radio}, RadioId{target}), radio, request);
}

std::size_t Site::hand_on(radio::Channel channel, unsigned radio, radio::Request request) {
  request.channel = channel;
  request.radio = RadioId{radio};
  request.ticket = asked.size();
  const auto id = McpttId::parse(fmt::format("sip:{}@{}", radio, settings_.domain));
  asked.push_back({request, *id, wire_.now()});
  gateway->on_radio(request);
  return request.ticket;
}

Picture Site::state(unsigned talkgroup) const {
  Picture picture;
  for (const GroupView& row : gateway->groups()) {
    if (row.talkgroup != Talkgroup{talkgroup}) continue;
    if (row.imminent_peril == "in-progress") picture.priority = peril;
    if (row.emergency == "in-progress") picture.priority = emergency;
    picture.alerts = {row.alerts.begin(), row.alerts.end()};
  }
  for (const CallView& row : gateway->calls()) {
    if (row.group || talkgroup != private_line) continue;
    picture.priority = row.priority;
    for (const AlertView& alert : row.alerts) picture.alerts.insert(alert.user);
  }
  return picture;
}

void Site::tell(radio::Channel channel, radio::Indication indication) {
  const unsigned talkgroup = number(channel.talkgroup);
  Picture picture = heard(talkgroup);
  if (const auto* change = std::get_if<radio::PriorityChange>(&indication)) {
    picture.priority = change->priority;
  } else if (const auto* alert = std::get_if<radio::AlertChange>(&indication)) {
    picture.alerts.erase(alert->user);
    if (alert->active) picture.alerts.insert(alert->user);
  } else if (const auto* outcome = std::get_if<radio::Outcome>(&indication)) {
    Asked& one = asked.at(outcome->ticket);
    one.results.push_back(*outcome);
    one.answered = wire_.now();
    return;
  }
  history[talkgroup].emplace_back(wire_.now(), std::move(picture));
}

void Site::note(const std::string& text) {
  const std::chrono::duration<double> since = wire_.now() - history.at(fire).front().first;
  story_ += fmt::format("\n{:8.3f} {} {}", since.count(), name_, text);
}

void Site::publish(const Event& event) {
  if (event.kind == "sip") return;
  note(fmt::format("{} {} {}", event.group ? event.group->user() : "",
                   event.radio ? std::to_string(number(*event.radio)) : "-", event.text));
}

Pair::Pair(Listing listing, std::uint64_t seed, const Change& change)
    : away("away", with(change, usual_settings()), wire, story),
      home("home", with(change, home_settings(listing)), wire, story) {
  // Another test may take a port between the probe and the bind.
  bool started = false;
  for (int attempt = 0; attempt < 20 && !started; ++attempt) {
    const Address near = unused_address("127.0.0.1");
    const Address far = unused_address("127.0.0.1");
    started = away.start(near, far, seed) && home.start(far, near, ~seed);
  }
  REQUIRE(started);
  wire.on_arrival = [this](const Datagram& datagram) {
    (datagram.to == away.port ? away : home).note("< " + gist(datagram.text));
  };
}

}  // namespace iwf::test
