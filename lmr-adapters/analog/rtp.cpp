#include "lmr-adapters/analog/rtp.hpp"

#include <fmt/core.h>

#include <random>

namespace lmr::analog {
namespace {

constexpr std::size_t rtp_header = 12;
constexpr unsigned pcmu = 0;
constexpr unsigned pcma = 8;
constexpr unsigned comfort_noise = 13;
/// RFC 3551 4.2: a receiver should take up to 200 ms.
constexpr std::size_t most_rtp_samples = 1600;
constexpr std::size_t most_filled_packets = 5;
/// After such a pause a sender may have started its numbers again.
constexpr Duration rtp_pause{200};

/// RFC 3550 5.1 and 5.3.1.
std::optional<Bytes> rtp_payload(Bytes packet) {
  std::size_t start = rtp_header + std::size_t{4} * (packet[0] & 15U);
  if ((packet[0] & 0x10U) != 0) {
    if (packet.size() < start + 4) return std::nullopt;
    start += 4 + std::size_t{4} * big_endian(packet.subspan(start + 2, 2));
  }
  const std::size_t padding = (packet[0] & 0x20U) != 0 ? packet.back() : 0;
  if (packet.size() < start + padding) return std::nullopt;
  return packet.subspan(start, packet.size() - start - padding);
}

}  // namespace

Rtp::Rtp(Law law, std::uint32_t seed) : law_(law), source_(seed) {
  std::minstd_rand random(seed);
  sequence_ = static_cast<std::uint16_t>(random());
  timestamp_ = static_cast<std::uint32_t>(random());
}

Arrival Rtp::read(Bytes datagram, Time now) {
  // RFC 6263 4.1 and 4.3: an empty datagram and RTCP both serve as keep-alives.
  if (datagram.empty()) return {};
  const bool version_2 = datagram.size() >= 2 && datagram[0] >> 6U == 2;
  if (version_2 && datagram[1] >= 192 && datagram[1] <= 223) return {};
  if (!version_2 || datagram.size() < rtp_header) return {.fault = "it is not RTP"};
  const auto payload = rtp_payload(datagram);
  if (!payload) return {.fault = "it is shorter than its RTP header says"};

  const unsigned type = datagram[1] & 0x7FU;
  const auto missing = place({big_endian(datagram.subspan(8, 4)),
                              static_cast<std::uint16_t>(big_endian(datagram.subspan(2, 2))), now});
  if (!missing || payload->empty() || type == comfort_noise) return {};
  if (type != pcmu && type != pcma) {
    return {.fault = fmt::format("its payload type, {}, is not G.711 (0 or 8)", type)};
  }
  if (payload->size() > most_rtp_samples) return {.fault = "it holds more than 200 ms"};

  // Silence for what was lost keeps the bits of a burst in their places.
  Arrival arrival{.audio = Samples(*missing * payload->size())};
  for (const std::uint8_t code : *payload) {
    arrival.audio.push_back(expand(type == pcmu ? Law::mu : Law::a, code));
  }
  return arrival;
}

std::optional<std::size_t> Rtp::place(const Latest& packet) {
  std::size_t missing = 0;
  if (latest_ && latest_->source == packet.source && packet.came - latest_->came < rtp_pause) {
    const auto ahead = static_cast<std::int16_t>(packet.sequence - latest_->sequence);
    // RFC 3550 A.1 takes up to 100 behind for disorder, and more for a new start.
    if (ahead <= 0 && ahead > -100) return std::nullopt;
    missing = static_cast<std::uint16_t>(ahead - 1);
  }
  latest_ = packet;
  return missing <= most_filled_packets ? missing : 0;
}

Datagram Rtp::write(const Frame& frame, Time due) {
  // RFC 3551 4.1: the timestamp runs on through a pause, and the marker shows the pause's end.
  if (last_written_) {
    const auto frames = std::max<std::int64_t>((due - *last_written_) / frame_time, 1);
    timestamp_ += static_cast<std::uint32_t>(frames * LMR_FRAME_SAMPLES);
  }
  last_written_ = due;
  const unsigned marker = talking_ ? 0 : 0x80;
  talking_ = true;

  Datagram datagram{0x80, static_cast<std::uint8_t>(marker | (law_ == Law::mu ? pcmu : pcma))};
  append_big_endian(datagram, sequence_++, 2);
  append_big_endian(datagram, timestamp_, 4);
  append_big_endian(datagram, source_, 4);
  for (const std::int16_t sample : frame) datagram.push_back(compress(law_, sample));
  return datagram;
}

Datagram Rtp::write_end() {
  talking_ = false;
  return {};
}

}  // namespace lmr::analog
