#include "iwf/trace/wording.hpp"

#include <fmt/core.h>

#include "iwf/trace/secrets.hpp"
#include "mcptt/body.hpp"
#include "mcptt/floor_message.hpp"
#include "mcptt/text.hpp"

namespace iwf::trace {
namespace {

constexpr std::size_t longest_label = 400;

/// A name, and then those facts that are present.
class Label {
 public:
  explicit Label(std::string_view name) : text_(name) {}

  Label& word(std::string_view word, bool present = true) {
    if (present && !word.empty()) text_.append(" ").append(word);
    return *this;
  }
  Label& fact(std::string_view name, std::string_view value) {
    return word(fmt::format("{}={}", name, value), !value.empty());
  }
  template <typename Tag>
  Label& fact(std::string_view name, const std::optional<mcptt::Identity<Tag>>& id) {
    return id ? fact(name, id->str()) : *this;
  }
  template <std::integral Number>
  Label& fact(std::string_view name, std::optional<Number> value) {
    return value ? word(fmt::format("{}={}", name, *value)) : *this;
  }
  Label& radio(RadioId radio) { return fact("radio", std::optional(number(radio))); }
  Label& priority(Priority priority) { return word(name(priority), priority != Priority::normal); }
  Label& at(const std::optional<Position>& place) {
    return place ? word(fmt::format("at={:.5f},{:.5f}", place->latitude(), place->longitude()))
                 : *this;
  }
  Label& remark(std::string_view text) { return word(fmt::format("({})", text), !text.empty()); }

  std::string str() const { return text_; }

 private:
  std::string text_;
};

/// The value of the first header with one of these names.
std::string_view header_in(std::string_view head, std::string_view name,
                           std::string_view compact = {}) {
  for (const auto line : mcptt::text::split(head, "\n")) {
    const auto [key, value] = mcptt::text::cut(line, ':');
    if (mcptt::text::equal_ignoring_case(key, name)) return value;
    if (!compact.empty() && mcptt::text::equal_ignoring_case(key, compact)) return value;
  }
  return {};
}

void add_body(Label& label, const mcptt::Body& body) {
  if (const auto& info = body.info) {
    label.word(info->procedure)
        .word("private", info->session_type == mcptt::SessionType::private_call)
        .fact("emergency", info->emergency)
        .fact("imminent_peril", info->imminent_peril)
        .fact("alert", info->alert)
        .fact("broadcast", info->broadcast)
        .fact("alert_received", info->alert_received)
        .fact("emergency_received", info->emergency_received)
        .fact("user", info->calling_user)
        .fact("originated_by", info->originated_by)
        .fact("to", info->request_uri)
        .word("encrypted", info->encrypted);
  }
  if (body.recipients && !body.recipients->users.empty()) {
    label.fact("callee", body.recipients->users.front().str());
  }
  if (body.location) label.word("location", !body.location->position).at(body.location->position);
  label.word("affiliation", body.presence.has_value()).remark(body.fault);
}

Label label_of(const SipMessage& sip) {
  const auto whole = without_secrets(sip.packet.bytes);
  const std::string_view message = whole;
  const auto head = message.substr(0, message.find("\r\n\r\n"));
  const auto [first, rest] = mcptt::text::cut(mcptt::text::cut(head, '\n').first, ' ');
  const bool response = first.starts_with("SIP/");
  Label label(response ? rest.substr(0, 80) : first);
  if (response) label.remark(mcptt::text::cut(header_in(head, "CSeq"), ' ').second);
  if (const auto content = message.substr(std::min(head.size() + 4, message.size()));
      !content.empty()) {
    add_body(label, mcptt::decode_body(header_in(head, "Content-Type", "c"), content));
  }
  const auto warning = header_in(head, "Warning");
  return label.fact("priority", header_in(head, "Resource-Priority"))
      .fact("warning", warning.substr(std::min(warning.find('"'), warning.size())));
}

std::string_view floor_name(mcptt::FloorMessage::Kind kind) {
  using Kind = mcptt::FloorMessage::Kind;
  switch (kind) {
    case Kind::request: return "Floor Request";
    case Kind::granted: return "Floor Granted";
    case Kind::taken: return "Floor Taken";
    case Kind::deny: return "Floor Deny";
    case Kind::release: return "Floor Release";
    case Kind::idle: return "Floor Idle";
    case Kind::revoke: return "Floor Revoke";
    case Kind::queue_position_request: return "Floor Queue Position Request";
    case Kind::queue_position: return "Floor Queue Position Info";
    case Kind::ack: break;
  }
  return "Floor Ack";
}

Label label_of(const FloorDatagram& datagram) {
  const auto& bytes = datagram.packet.bytes;
  std::string all;
  for (const auto& message :
       mcptt::decode_floor({reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()})) {
    Label label(floor_name(message.kind));
    label.priority(mcptt::indicated_priority(message.indicator.value_or(0)))
        .fact("user", message.user)
        .fact("talker", message.granted_party)
        .fact("priority", message.priority)
        .fact("place", message.queue ? std::optional(message.queue->position) : std::nullopt)
        .fact("cause", message.cause)
        .remark(message.cause_text);
    all += (all.empty() ? "" : "; ") + label.str();
  }
  Label label(all.empty() ? fmt::format("{} bytes that are no floor message", bytes.size()) : all);
  if (!datagram.ignored) return label;
  return label.remark("ignored: the SDP does not name " + datagram.packet.remote.str());
}

Label label_of(const Gap& gap) {
  return Label(fmt::format("{} more {} of a burst, not remembered", gap.count,
                           gap.floor ? "floor messages" : "SIP messages (of any group)"));
}

Label label_of(const radio::Request& request) {
  return Label(name(request.action))
      .priority(request.priority)
      .word("with alert", request.alert && request.action != radio::Action::alert)
      .word("broadcast", request.broadcast)
      .radio(request.radio)
      .at(request.position);
}

Label label_of(const radio::Release& release) {
  return Label("release").radio(release.radio);
}

Label label_of(const radio::LinkState& link) {
  return Label(link.up ? "link up" : "link down").remark(link.detail);
}

Label label_of(const radio::ChannelOpen& /*open*/) {
  return Label("channel open");
}

Label label_of(const radio::PositionReport& report) {
  return Label("position").radio(report.radio).at(report.position);
}

Label label_of(const radio::Outcome& outcome) {
  return Label(name(outcome.action))
      .word(outcome.accepted ? "accepted" : "refused")
      .radio(outcome.radio)
      .remark(outcome.reason);
}

Label label_of(const radio::PriorityChange& change) {
  return Label("priority").word(name(change.priority));
}

Label label_of(const radio::AlertChange& change) {
  return Label(change.active ? "alert raised" : "alert cancelled")
      .fact("user", change.user.str())
      .at(change.position);
}

Label label_of(const radio::Confirmation& confirmation) {
  return Label(name(confirmation.action)).word("confirmed").radio(confirmation.radio);
}

Label label_of(const radio::CallChange& change) {
  return Label(change.active ? "call began" : "call ended")
      .word("broadcast", change.broadcast)
      .fact("user", change.user.str())
      .remark(change.reason);
}

Label label_of(const radio::FloorChange& change) {
  return Label(change.granted ? "floor granted" : "floor not granted").radio(change.radio);
}

Label label_of(const radio::Talker& talker) {
  return Label("talker").priority(talker.priority).fact("user", talker.user.str());
}

Label label_of(const radio::Idle& /*idle*/) {
  return Label("idle");
}

Label label_of(const radio::IncomingCall& call) {
  return Label("incoming call").priority(call.priority).fact("user", call.user.str());
}

Label label_of(const radio::Ringing& /*ringing*/) {
  return Label("ringing");
}

}  // namespace

const std::string& words_of(const Step& step) {
  if (!step.text.empty()) return step.text;
  Label label = std::visit([](const auto& what) { return label_of(what); }, step.what);
  if (step.as<radio::Request>() && step.channel->is_private()) {
    label.fact("target", std::optional(number(step.channel->target)));
  }
  const auto text = label.str();
  step.text = text.size() > longest_label ? text.substr(0, longest_label) + "..." : text;
  return step.text;
}

}  // namespace iwf::trace
