#include "mcptt/rtp.hpp"

#include <algorithm>
#include <cstdlib>

namespace mcptt {
namespace {

constexpr std::uint8_t rtcp_sender_report = 200;
constexpr std::uint8_t rtcp_receiver_report = 201;
constexpr std::uint8_t rtcp_description = 202;
constexpr std::uint8_t rtcp_bye = 203;

using RtpTicks = std::chrono::duration<std::int64_t, std::ratio<1, 16000>>;

/// RFC 5761 4: the second byte tells the two apart.
bool is_rtcp_type(std::uint8_t byte) {
  return byte >= 192 && byte <= 223;
}

std::uint32_t rtp_number(std::span<const std::uint8_t> bytes, std::size_t at, std::size_t size) {
  std::uint32_t number = 0;
  for (const auto byte : bytes.subspan(at, size)) number = number << 8 | byte;
  return number;
}

void put_rtp_word(std::uint8_t* out, std::uint32_t word) {
  for (int i = 0; i < 4; ++i) out[i] = static_cast<std::uint8_t>(word >> (24 - 8 * i));
}

std::uint32_t rtp_ticks(std::chrono::nanoseconds duration) {
  return static_cast<std::uint32_t>(std::chrono::duration_cast<RtpTicks>(duration).count());
}

/// Seconds, with 32 bits on each side of the point.
std::uint64_t ntp_format(std::chrono::nanoseconds duration) {
  constexpr std::uint64_t second = 1'000'000'000;
  const auto count = static_cast<std::uint64_t>(std::max<std::int64_t>(duration.count(), 0));
  return count / second << 32 | (count % second << 32) / second;
}

void add_rtcp_word(std::vector<std::uint8_t>& out, std::uint64_t word) {
  out.resize(out.size() + 4);
  put_rtp_word(&out[out.size() - 4], static_cast<std::uint32_t>(word));
}

/// `words` is the length of what follows the SSRC.
void begin_rtcp(std::vector<std::uint8_t>& out, std::uint8_t type, unsigned count,
                std::size_t words, std::uint32_t ssrc) {
  add_rtcp_word(out, (0x80U | count) << 24 | type << 16 | (words + 1));
  add_rtcp_word(out, ssrc);
}

}  // namespace

std::optional<RtpPacket> decode_rtp(std::span<const std::uint8_t> datagram) {
  if (datagram.size() < RtpHeader::size || datagram[0] >> 6 != 2 || is_rtcp_type(datagram[1])) {
    return std::nullopt;
  }
  std::size_t start = RtpHeader::size + std::size_t{4} * (datagram[0] & 15);
  if ((datagram[0] & 0x10) != 0) {
    if (start + 4 > datagram.size()) return std::nullopt;
    start += 4 + std::size_t{4} * rtp_number(datagram, start + 2, 2);
  }
  const bool padded = (datagram[0] & 0x20) != 0;
  const std::size_t padding = padded ? datagram.back() : 0;
  if ((padded && padding == 0) || start + padding > datagram.size()) return std::nullopt;
  return RtpPacket{{.payload_type = static_cast<std::uint8_t>(datagram[1] & 0x7F),
                    .marker = (datagram[1] & 0x80) != 0,
                    .sequence = static_cast<std::uint16_t>(rtp_number(datagram, 2, 2)),
                    .timestamp = rtp_number(datagram, 4, 4),
                    .ssrc = rtp_number(datagram, 8, 4)},
                   datagram.subspan(start, datagram.size() - start - padding)};
}

void encode_rtp_header(const RtpHeader& header, std::span<std::uint8_t, RtpHeader::size> out) {
  put_rtp_word(out.data(), 2U << 30 | (header.marker ? 1U << 23 : 0) |
                               (header.payload_type & 0x7FU) << 16 | header.sequence);
  put_rtp_word(&out[4], header.timestamp);
  put_rtp_word(&out[8], header.ssrc);
}

void RtpReporter::sent(const RtpHeader& header, std::size_t payload_size, Time now) {
  // RFC 3550 6.4.1: the counts start again with a new SSRC.
  if (sending_.ssrc != header.ssrc) sending_ = {.ssrc = header.ssrc};
  ++sending_.packets;
  sending_.octets += static_cast<std::uint32_t>(payload_size);
  sending_.timestamp = header.timestamp;
  sending_.at = now;
  sending_.reports_left = 2;
}

// RFC 3550 A.1 and A.8.
void RtpReporter::received(const RtpHeader& header, Time now) {
  constexpr int most_dropout = 3000;
  constexpr int most_misorder = 100;
  const std::uint32_t transit = rtp_ticks(now.time_since_epoch()) - header.timestamp;
  const Source fresh{header.ssrc, header.sequence, header.sequence, transit};
  if (!source_ || source_->ssrc != header.ssrc) source_ = fresh;
  Source& source = *source_;

  const auto step = static_cast<std::int16_t>(header.sequence - source.highest);
  if (step > most_dropout || step < -most_misorder) {
    // Two in a row mean that the sender has started again.
    if (source.after_jump != header.sequence) {
      source.after_jump = static_cast<std::uint16_t>(header.sequence + 1);
      return;
    }
    source = fresh;
  } else {
    source.first = std::min(source.first, source.highest + step);
    source.highest += std::max<int>(step, 0);
  }
  ++source.packets;
  const std::int64_t change = static_cast<std::int32_t>(transit - source.transit);
  source.transit = transit;
  source.jitter += std::abs(change) - (source.jitter + 8) / 16;
}

bool RtpReporter::take_report(std::span<const std::uint8_t> datagram, Time now) {
  if (datagram.empty()) return false;
  auto latest = peer_report_;
  while (!datagram.empty()) {
    if (datagram.size() < 4 || datagram[0] >> 6 != 2 || !is_rtcp_type(datagram[1])) return false;
    const std::size_t size = 4 + std::size_t{4} * rtp_number(datagram, 2, 2);
    if (size > datagram.size()) return false;
    if (datagram[1] == rtcp_sender_report) {
      if (size < 28) return false;
      latest = PeerReport{rtp_number(datagram, 4, 4), rtp_number(datagram, 10, 4), now};
    }
    datagram = datagram.subspan(size);
  }
  peer_report_ = latest;
  return true;
}

// RFC 3550 6.4.1 and A.3.
void RtpReporter::add_reception(std::vector<std::uint8_t>& out, Source& source, Time now) const {
  const std::int64_t expected = source.highest - source.first + 1;
  const std::int64_t newly_expected = expected - source.expected_at_report;
  const std::int64_t newly_lost = newly_expected - (source.packets - source.packets_at_report);
  const std::int64_t fraction = newly_lost > 0 ? newly_lost * 256 / newly_expected : 0;
  const auto lost = std::clamp<std::int64_t>(expected - source.packets, -0x800000, 0x7FFFFF);
  source.expected_at_report = expected;
  source.packets_at_report = source.packets;

  const bool echo = peer_report_ && peer_report_->ssrc == source.ssrc;
  add_rtcp_word(out, source.ssrc);
  add_rtcp_word(out, fraction << 24 | (lost & 0xFFFFFF));
  add_rtcp_word(out, source.highest);
  add_rtcp_word(out, source.jitter / 16);
  add_rtcp_word(out, echo ? peer_report_->ntp_middle : 0);
  add_rtcp_word(out, echo ? ntp_format(now - peer_report_->at) >> 16 : 0);
}

std::vector<std::uint8_t> RtpReporter::report(std::uint32_t ssrc, std::string_view cname, Time now,
                                              std::chrono::system_clock::time_point wall,
                                              bool leaving) {
  // RFC 3550 6.4: a sender is one that has sent since its last report but one.
  const bool sender = sending_.reports_left > 0 && sending_.ssrc == ssrc;
  sending_.reports_left = std::max(sending_.reports_left - 1, 0);
  const bool heard = source_ && source_->packets > source_->packets_at_report;

  std::vector<std::uint8_t> out;
  begin_rtcp(out, sender ? rtcp_sender_report : rtcp_receiver_report, heard ? 1 : 0,
             (sender ? 5 : 0) + (heard ? 6 : 0), ssrc);
  if (sender) {
    constexpr std::uint64_t from_1900_to_1970 = 2'208'988'800;
    const std::uint64_t ntp = ntp_format(wall.time_since_epoch());
    add_rtcp_word(out, (ntp >> 32) + from_1900_to_1970);
    add_rtcp_word(out, ntp);
    add_rtcp_word(out, sending_.timestamp + rtp_ticks(now - sending_.at));
    add_rtcp_word(out, sending_.packets);
    add_rtcp_word(out, sending_.octets);
  }
  if (heard) add_reception(out, *source_, now);

  // RFC 3550 6.5: the item, then one to four zeros.
  cname = cname.substr(0, 255);
  const std::size_t words = (2 + cname.size()) / 4 + 1;
  begin_rtcp(out, rtcp_description, 1, words, ssrc);
  const std::size_t item = out.size();
  out.resize(item + 4 * words);
  out[item] = 1;
  out[item + 1] = static_cast<std::uint8_t>(cname.size());
  std::copy(cname.begin(), cname.end(), &out[item + 2]);

  if (leaving) begin_rtcp(out, rtcp_bye, 1, 0, ssrc);
  return out;
}

}  // namespace mcptt
