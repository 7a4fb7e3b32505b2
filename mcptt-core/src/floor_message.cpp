#include "mcptt/floor_message.hpp"

#include <algorithm>
#include <string_view>

namespace mcptt {

namespace {

namespace floor_wire {

using Bytes = std::span<const std::uint8_t>;
using Kind = FloorMessage::Kind;

constexpr std::size_t header_size = 12;
constexpr std::size_t longest_value = 255;
constexpr std::uint8_t rtcp_app = 204;
constexpr std::uint32_t app_name = 0x4D435054;  // "MCPT"
constexpr std::uint8_t padding_bit = 0x20;
constexpr std::uint8_t ack_bit = 0x10;
constexpr std::uint8_t first_long_field = 192;

/// 8.2.3.1.
enum Field : std::uint8_t {
  priority = 0,
  duration = 1,
  cause = 2,
  queue_info = 3,
  granted_party = 4,
  permission = 5,
  user = 6,
  sequence = 8,
  source = 10,
  track = 11,
  message_type = 12,
  indicator = 13,
  ssrc = 14,
};

/// 8.2.3.15.
enum Indication : std::uint16_t {
  normal = 0x8000,
  broadcast = 0x4000,
  emergency = 0x1000,
  peril = 0x0800,
  queueing = 0x0400,
};

std::uint16_t read16(Bytes bytes) {
  return static_cast<std::uint16_t>(bytes[0] << 8 | bytes[1]);
}

std::uint32_t read32(Bytes bytes) {
  return std::uint32_t{read16(bytes)} << 16 | read16(bytes.subspan(2));
}

/// Some peers count a terminator or the padding in a text's length.
std::string read_text(Bytes bytes) {
  while (!bytes.empty() && bytes.back() == 0) bytes = bytes.first(bytes.size() - 1);
  return {bytes.begin(), bytes.end()};
}

std::optional<Kind> kind_of(std::uint8_t subtype) {
  const int number = subtype & 0x0F;
  if (number == 7 || number > static_cast<int>(Kind::ack)) return std::nullopt;
  return static_cast<Kind>(number);
}

/// 8.2.2.
bool may_want_ack(Kind kind) {
  return kind != Kind::request && kind != Kind::revoke && kind != Kind::queue_position_request &&
         kind != Kind::ack;
}

void read_field(std::uint8_t id, Bytes value, FloorMessage& message) {
  if (id == granted_party) message.granted_party = read_text(value);
  if (id == user) message.user = read_text(value);
  if (id == track) message.track.assign(value.begin(), value.end());
  if (id == ssrc && (value.size() == 6 || value.size() == 4)) message.talker_ssrc = read32(value);
  if (id == cause && value.size() >= 2) {
    message.cause = read16(value);
    message.cause_text = read_text(value.subspan(2));
  }
  if (value.size() != 2) return;
  switch (id) {
    case priority: message.priority = value[0]; break;
    case duration: message.duration = read16(value); break;
    case queue_info: message.queue = FloorMessage::QueuePlace{value[0], value[1]}; break;
    case permission: message.may_request = read16(value) != 0; break;
    case sequence: message.sequence = read16(value); break;
    case source: message.source = read16(value); break;
    case message_type: message.acknowledged = kind_of(value[0]); break;
    case indicator: message.indicator = read16(value); break;
    default: break;
  }
}

void read_fields(Bytes fields, FloorMessage& message) {
  while (fields.size() >= 4) {
    const std::size_t head = fields[0] >= first_long_field ? 3 : 2;
    const std::size_t length = head == 3 ? read16(fields.subspan(1)) : fields[1];
    if (head + length > fields.size()) return;
    read_field(fields[0], fields.subspan(head, length), message);
    fields = fields.subspan(std::min(fields.size(), (head + length + 3) / 4 * 4));
  }
}

std::optional<FloorMessage> read_packet(Bytes packet) {
  if (packet.size() < header_size || packet[1] != rtcp_app) return std::nullopt;
  const auto kind = kind_of(packet[0]);
  if (!kind || read32(packet.subspan(8)) != app_name) return std::nullopt;
  FloorMessage message;
  message.kind = *kind;
  message.wants_ack = (packet[0] & ack_bit) != 0 && may_want_ack(*kind);
  message.sender = read32(packet.subspan(4));
  Bytes fields = packet.subspan(header_size);
  if ((packet[0] & padding_bit) != 0 && packet.back() <= fields.size()) {
    fields = fields.first(fields.size() - packet.back());
  }
  read_fields(fields, message);
  return message;
}

std::string two(unsigned number) {
  return {static_cast<char>(number >> 8), static_cast<char>(number)};
}

std::string four(std::uint32_t number) {
  return two(number >> 16) + two(number);
}

/// Cuts between UTF-8 characters.
std::string shortened(const std::string& text, std::size_t size) {
  while (size > 0 && size < text.size() && (text[size] & 0xC0) == 0x80) --size;
  return text.substr(0, size);
}

std::string write_fields(const FloorMessage& message) {
  std::string out;
  const auto put = [&out](Field id, std::string_view value) {
    // An identity that was cut short would name somebody else.
    if (value.empty() || value.size() > longest_value) return;
    out += static_cast<char>(id);
    out += static_cast<char>(value.size());
    out += value;
    out.resize((out.size() + 3) / 4 * 4);
  };
  if (message.duration) put(duration, two(*message.duration));
  if (message.priority) put(priority, two(unsigned{*message.priority} << 8));
  if (message.cause) {
    put(cause, two(*message.cause) + shortened(message.cause_text, longest_value - 2));
  }
  put(granted_party, message.granted_party);
  if (message.may_request) put(permission, two(*message.may_request ? 1 : 0));
  put(user, message.user);
  if (message.queue) {
    put(queue_info, two(unsigned{message.queue->position} << 8 | message.queue->priority));
  }
  if (message.sequence) put(sequence, two(*message.sequence));
  if (message.source) put(source, two(*message.source));
  if (message.acknowledged)
    put(message_type, two(static_cast<unsigned>(*message.acknowledged) << 8));
  put(track, message.track);
  if (message.indicator) put(indicator, two(*message.indicator));
  if (message.talker_ssrc) put(ssrc, four(*message.talker_ssrc) + two(0));
  return out;
}

}  // namespace floor_wire

}  // namespace

std::uint16_t floor_indicator(Priority priority, bool queueing, bool broadcast) {
  unsigned bits = 0;
  if (priority == Priority::emergency) bits |= floor_wire::emergency;
  if (priority == Priority::imminent_peril) bits |= floor_wire::peril;
  if (broadcast) bits |= floor_wire::broadcast;
  if (bits == 0) bits = floor_wire::normal;
  if (queueing) bits |= floor_wire::queueing;
  return static_cast<std::uint16_t>(bits);
}

Priority indicated_priority(std::uint16_t indicator) {
  if ((indicator & floor_wire::emergency) != 0) return Priority::emergency;
  return (indicator & floor_wire::peril) != 0 ? Priority::imminent_peril : Priority::normal;
}

std::vector<FloorMessage> decode_floor(std::span<const std::uint8_t> datagram) {
  std::vector<FloorMessage> messages;
  while (datagram.size() >= 4 && datagram[0] >> 6 == 2) {
    const std::size_t size = 4 * (std::size_t{floor_wire::read16(datagram.subspan(2))} + 1);
    if (size > datagram.size()) break;
    if (auto message = floor_wire::read_packet(datagram.first(size))) {
      messages.push_back(std::move(*message));
    }
    datagram = datagram.subspan(size);
  }
  return messages;
}

std::vector<std::uint8_t> encode_floor(const FloorMessage& message) {
  using namespace floor_wire;
  const std::string fields = write_fields(message);
  unsigned first = 0x80 | static_cast<unsigned>(message.kind);
  if (message.wants_ack && may_want_ack(message.kind)) first |= ack_bit;
  const auto words = static_cast<unsigned>((header_size + fields.size()) / 4);
  const std::string packet =
      two(first << 8 | rtcp_app) + two(words - 1) + four(message.sender) + four(app_name) + fields;
  return {packet.begin(), packet.end()};
}

}  // namespace mcptt
