#include "lmr-adapters/dmr/ambe_server.hpp"

#include <algorithm>

namespace lmr::dmr {
namespace {

constexpr std::uint8_t chip_start = 0x61;
constexpr std::uint8_t control_packet = 0, coded_packet = 1, speech_packet = 2;
constexpr std::uint8_t speech_field = 0x00, coded_field = 0x01, rate_field = 0x09;
constexpr std::uint8_t reset_field = 0x33, ready_field = 0x39;
constexpr std::uint8_t dmr_rate = 0x21;
constexpr std::uint8_t coded_bits = 72;

Datagram chip_packet(std::uint8_t type, const Datagram& fields) {
  Datagram packet(4 + fields.size());
  packet[0] = chip_start;
  put_bits(packet, 8, 16, fields.size());
  packet[3] = type;
  std::copy(fields.begin(), fields.end(), packet.begin() + 4);
  return packet;
}

}  // namespace

std::variant<std::monostate, ChipNotice, Pcm, Ambe> read_chip(Bytes datagram) {
  if (datagram.size() < 5 || datagram[0] != chip_start) return {};
  if (get_bits(datagram, 8, 16) != datagram.size() - 4) return {};
  const std::uint8_t type = datagram[3];
  const std::uint8_t field = datagram[4];
  if (type == control_packet && field == ready_field) return ChipNotice::ready;
  if (datagram.size() < 6) return {};

  // A status or a count follows the field's name. A parity field may follow the data.
  const std::uint8_t count = datagram[5];
  const Bytes data = datagram.subspan(6);
  if (type == control_packet && field == rate_field) {
    return count == 0 ? ChipNotice::rate_set : ChipNotice::rate_refused;
  }
  if (Ambe ambe{}; type == coded_packet && field == coded_field && count == coded_bits &&
                   data.size() >= ambe.size()) {
    std::copy_n(data.begin(), ambe.size(), ambe.begin());
    return ambe;
  }
  if (Pcm pcm{}; type == speech_packet && field == speech_field && count == pcm.size() &&
                 data.size() >= 2 * pcm.size()) {
    for (std::size_t at = 0; at < pcm.size(); ++at) {
      pcm[at] = static_cast<std::int16_t>(data[2 * at] << 8U | data[2 * at + 1]);
    }
    return pcm;
  }
  return {};
}

Datagram write_chip_reset() {
  return chip_packet(control_packet, {reset_field});
}

Datagram write_chip_rate() {
  return chip_packet(control_packet, {rate_field, dmr_rate});
}

Datagram write_chip_frame(const Pcm& pcm) {
  Datagram fields{speech_field, LMR_FRAME_SAMPLES};
  for (const std::int16_t sample : pcm) {
    fields.push_back(static_cast<std::uint8_t>(sample >> 8));
    fields.push_back(static_cast<std::uint8_t>(sample));
  }
  return chip_packet(speech_packet, fields);
}

Datagram write_chip_frame(const Ambe& ambe) {
  Datagram fields{coded_field, coded_bits};
  for (const std::uint8_t byte : ambe) fields.push_back(byte);
  return chip_packet(coded_packet, fields);
}

}  // namespace lmr::dmr
