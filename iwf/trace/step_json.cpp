#include "iwf/trace/step_json.hpp"

#include <nlohmann/json.hpp>

#include "iwf/status/event_text.hpp"
#include "iwf/trace/secrets.hpp"
#include "iwf/trace/wording.hpp"
#include "mcptt/text.hpp"

namespace iwf::trace {
namespace {

struct Way {
  const char* layer;
  const char* far_side;
  bool outgoing;
};

Way way_of(const Step& step) {
  if (const auto* const sip = step.as<SipMessage>()) return {"sip", "mcptt", sip->outgoing};
  if (const auto* const floor = step.as<FloorDatagram>())
    return {"floor", "mcptt", floor->outgoing};
  if (const auto* const gap = step.as<Gap>()) {
    return {gap->floor ? "floor" : "sip", "mcptt", gap->outgoing};
  }
  const bool heard = step.as<radio::Request>() || step.as<radio::Release>() ||
                     step.as<radio::LinkState>() || step.as<radio::ChannelOpen>() ||
                     step.as<radio::PositionReport>();
  return {"radio", "radio", !heard};
}

}  // namespace

std::string json_of(const Step& step, const Subject& subject, bool with_packet) {
  const Way way = way_of(step);
  nlohmann::ordered_json object{{"time", status::utc_text(step.time)},
                                {"layer", way.layer},
                                {"from", way.outgoing ? "gateway" : way.far_side},
                                {"to", way.outgoing ? way.far_side : "gateway"},
                                {"text", words_of(step) + (subject.again ? " (again)" : "")}};
  if (!subject.group.empty()) object["group"] = subject.group;
  if (subject.radio) object["radio"] = number(*subject.radio);
  std::visit(
      [&](const auto& what) {
        if constexpr (requires { what.call_id; }) object["call_id"] = what.call_id;
      },
      step.what);
  if (const auto* const gap = step.as<Gap>()) object["left_out"] = gap->count;
  if (with_packet) object["microseconds"] = step.time.time_since_epoch() / 1us;
  if (const Packet* const packet = with_packet ? step.packet() : nullptr) {
    object["packet"] = {
        {"source", (way.outgoing ? packet->local : packet->remote).str()},
        {"destination", (way.outgoing ? packet->remote : packet->local).str()},
        {"transport", packet->transport == Transport::udp   ? "udp"
                      : packet->transport == Transport::tcp ? "tcp"
                                                            : "tls"},
        {"hex",
         mcptt::text::hex(step.as<SipMessage>() ? without_secrets(packet->bytes) : packet->bytes)}};
  }
  return object.dump(-1, ' ', true, nlohmann::json::error_handler_t::replace);
}

}  // namespace iwf::trace
