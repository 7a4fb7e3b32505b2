#include "tools/iwf-lab/radio_side.hpp"

#include <fmt/core.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/time.h>

#include "iwf/loop/socket.hpp"
#include "lmr-adapters/sim/pcm.hpp"

namespace iwf::lab {
namespace {

constexpr std::size_t longest_event = 1 << 16;

std::string system_cause() {
  return std::generic_category().message(errno);
}

Result<Address> sim_address(const AdapterSettings& adapter) {
  for (const auto& setting : adapter.plugin_settings) {
    if (setting.key != "listen") continue;
    auto address = Address::parse(setting.value, std::nullopt);
    if (address && address->is_wildcard()) address->host = address->is_ipv6() ? "::1" : "127.0.0.1";
    return address;
  }
  return Error{R"(it has no "listen" key)"};
}

Result<Descriptor> connect_to_sim(const AdapterSettings& adapter, Duration limit) {
  const auto address = sim_address(adapter);
  if (!address) return address.error();
  const auto remote = SocketAddress::of(*address);
  if (!remote) return Error{fmt::format("{} is not an IP address", address->host)};
  Descriptor link(socket(remote->storage.ss_family, SOCK_STREAM | SOCK_CLOEXEC, 0));
  // This bounds connect() as well as each write.
  const timeval bound{limit / 1s, limit % 1s / 1us};
  const int on = 1;
  if (!link || setsockopt(link.get(), SOL_SOCKET, SO_SNDTIMEO, &bound, sizeof bound) != 0 ||
      setsockopt(link.get(), IPPROTO_TCP, TCP_NODELAY, &on, sizeof on) != 0 ||
      ::connect(link.get(), remote->get(), remote->size) != 0) {
    return Error{fmt::format("cannot connect to {}: {}", address->str(), system_cause())};
  }
  return link;
}

std::pair<std::string, std::string> radio_key(radio::Channel channel, RadioId radio) {
  return {facts_of(channel).str(), std::to_string(number(radio))};
}

std::string channel_key(const Facts& event) {
  const auto names =
      event["target"] == none ? Facts{{"talkgroup", ""}} : Facts{{"radio", ""}, {"target", ""}};
  return event.answering(names).str();
}

std::string event_start(std::string_view event, radio::Channel channel, RadioId radio) {
  if (channel.is_private()) {
    return fmt::format(R"({{"event":"{}","radio":{},"target":{})", event, number(radio),
                       number(channel.target));
  }
  return fmt::format(R"({{"event":"{}","radio":{},"talkgroup":{})", event, number(radio),
                     number(channel.talkgroup));
}

void draw_event(Ladder& ladder, const Facts& event) {
  const auto kind = event["event"];
  std::string label(kind);
  std::vector<std::string_view> shown{"event", "talkgroup", "target"};
  if (event["target"] != none) shown.emplace_back("radio");
  if (kind == "result") {
    label = fmt::format("{} {} {}", event["radio"], event["request"],
                        event["accepted"] == "true" ? "accepted" : "REFUSED");
    shown.insert(shown.end(), {"radio", "request", "accepted"});
  } else if (kind == "confirmation") {
    label = fmt::format("{} {} confirmed", event["radio"], event["request"]);
    shown.insert(shown.end(), {"radio", "request"});
  } else if (kind == "priority") {
    label = fmt::format("priority: {}", event["priority"]);
    shown.emplace_back("priority");
  } else if (kind == "floor") {
    label =
        fmt::format("{} floor {}", event["radio"], event["granted"] == "true" ? "granted" : "LOST");
    shown.insert(shown.end(), {"radio", "granted"});
  } else if (event["active"] != none) {
    label += event["active"] == "true" ? " begins" : " ends";
    shown.emplace_back("active");
  }
  std::vector<std::string> details;
  for (const auto& [name, value] : event.entries()) {
    if (value.empty() || std::count(shown.begin(), shown.end(), name) != 0) continue;
    details.push_back(name == "reason" ? value : fmt::format("{}={}", name, value));
  }
  ladder.arrow(Arrow::to_radio, label, details);
}

}  // namespace

Result<std::unique_ptr<RadioSide>> RadioSide::connect(const Stage& stage,
                                                      const AdapterSettings& adapter,
                                                      Duration limit) {
  auto link = connect_to_sim(adapter, limit);
  if (!link) return Error{fmt::format("adapter {}: {}", adapter.name, link.error().message)};
  auto side = std::make_unique<RadioSide>(stage, adapter.name, std::move(*link));
  // The protocol has no greeting, but a line that makes no sense gets an answer.
  side->write("{}");
  if (!stage.loop.run_until([&] { return side->greeted_ || side->fault_; }, limit)) {
    side->fail("it does not answer");
  }
  if (side->fault_) return *side->fault_;
  return side;
}

RadioSide::RadioSide(const Stage& stage, std::string name, Descriptor socket)
    : stage_(stage),
      name_(std::move(name)),
      socket_(std::move(socket)),
      watch_(stage.loop.watch(socket_.get(), [this] { read(); })) {}

void RadioSide::send(const radio::Request& request) {
  const std::string action(name(request.action));
  auto line = event_start(action, request.channel, request.radio);
  auto label = fmt::format("{} {}", number(request.radio), action);
  std::vector<std::string> details;
  if (request.priority != Priority::normal) {
    line += fmt::format(R"(,"priority":"{}")", name(request.priority));
    label += fmt::format(" {}", name(request.priority));
  }
  if (request.alert) {
    line += R"(,"alert":true)";
    label += " + alert";
  }
  if (request.broadcast) {
    line += R"(,"broadcast":true)";
    label += ", broadcast";
  }
  if (request.channel.is_private()) {
    details.push_back(fmt::format("target={}", number(request.channel.target)));
  }
  if (request.answer_mode) {
    line += fmt::format(R"(,"answer_mode":"{}")", fact_of(*request.answer_mode));
    details.push_back("answer_mode=" + fact_of(*request.answer_mode));
  }
  if (const auto& position = request.position) {
    line += fmt::format(R"(,"latitude":{},"longitude":{})", position->latitude(),
                        position->longitude());
    details.push_back("location=" + fact_of(*position));
  }
  auto& asked = asked_[radio_key(request.channel, request.radio)];
  asked.latest = action;
  ++asked.unanswered[action];
  write(line + "}");
  if (!fault_) stage_.ladder.arrow(Arrow::from_radio, label, details);
}

void RadioSide::send(const radio::Release& release) {
  write(event_start("release", release.channel, release.radio) + "}");
  if (!fault_)
    stage_.ladder.arrow(Arrow::from_radio, fmt::format("{} release", number(release.radio)));
}

void RadioSide::send(const radio::Voice& voice) {
  write(fmt::format(R"({},"pcm":"{}"}})", event_start("voice", voice.channel, voice.radio),
                    lmr::sim::encode_pcm(voice.pcm.data())));
}

void RadioSide::send(const radio::PositionReport& report) {
  write(fmt::format(R"({{"event":"location","radio":{},"latitude":{},"longitude":{}}})",
                    number(report.radio), report.position.latitude(), report.position.longitude()));
  if (fault_) return;
  stage_.ladder.arrow(Arrow::from_radio, fmt::format("{} location", number(report.radio)),
                      {"location=" + fact_of(report.position)});
}

Ear& RadioSide::ear(radio::Channel channel) {
  return ear_at(facts_of(channel).str());
}

Ear& RadioSide::ear_at(const std::string& key) {
  return ears_.try_emplace(key, stage_, Arrow::to_radio, "radios").first->second;
}

void RadioSide::stop_listening() {
  for (auto& entry : ears_) entry.second.end();
}

std::optional<std::string_view> RadioSide::verdict(radio::Channel channel, RadioId radio) const {
  const auto found = asked_.find(radio_key(channel, radio));
  if (found == asked_.end()) return std::nullopt;
  const Asked& asked = found->second;
  if (asked.unanswered.at(asked.latest) != 0) return "waiting";
  return asked.accepted ? "accepted" : "refused";
}

std::vector<Facts> RadioSide::heard(radio::Channel channel) const {
  auto events = heard_;
  std::erase_if(events, [wanted = facts_of(channel)](const Facts& event) {
    return !event.satisfies(wanted);
  });
  return events;
}

void RadioSide::write(const std::string& line) {
  const auto bytes = line + '\n';
  if (::send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL) != std::ssize(bytes)) {
    fail("cannot send: " + system_cause());
  }
}

void RadioSide::read() {
  std::array<char, 4096> block{};
  const auto size = recv(socket_.get(), block.data(), block.size(), MSG_DONTWAIT);
  if (size < 0 && (errno == EAGAIN || errno == EINTR)) return;
  if (size <= 0) return fail(size == 0 ? "the gateway closed the connection" : system_cause());
  input_.append(block.data(), size);
  for (auto end = input_.find('\n'); end != std::string::npos; end = input_.find('\n')) {
    const auto event = facts_of_object(std::string_view(input_).substr(0, end));
    if (!event) return fail(event.error().message);
    input_.erase(0, end + 1);
    take(*event);
  }
  if (input_.size() > longest_event) fail("it sent a line that does not end");
}

void RadioSide::take(const Facts& event) {
  const auto kind = event["event"];
  if (kind == "error" && !std::exchange(greeted_, true)) return;
  hear(event);
  if (kind == "voice") return;
  draw_event(stage_.ladder, event);
  if (kind == "error") return fail(fmt::format("it refused a line: {}", event["reason"]));
  if (kind != "result") return heard_.push_back(event);

  const auto found = asked_.find({channel_key(event), std::string(event["radio"])});
  if (found == asked_.end()) return;  // Another client's radio.
  Asked& asked = found->second;
  auto& unanswered = asked.unanswered[std::string(event["request"])];
  if (unanswered == 0) return;
  --unanswered;
  if (event["request"] == asked.latest) asked.accepted = event["accepted"] == "true";
}

void RadioSide::hear(const Facts& event) {
  Ear& listener = ear_at(channel_key(event));
  const auto kind = event["event"];
  if (kind == "talker") listener.begin(std::string(event["user"] == none ? "" : event["user"]));
  if (kind == "idle") listener.end();
  if (kind != "voice") return;
  const auto pcm = lmr::sim::decode_pcm(event["pcm"]);
  if (!pcm) return fail("it sent speech that is not one frame");
  listener.add(*pcm);
}

void RadioSide::fail(std::string_view cause) {
  if (!fault_) fault_ = Error{fmt::format("adapter {}: {}", name_, cause)};
  watch_.reset();
}

}  // namespace iwf::lab
