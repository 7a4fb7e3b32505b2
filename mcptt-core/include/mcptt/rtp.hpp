#pragma once

#include <array>
#include <chrono>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

/// RTP and its reports (RFC 3550). Nothing that handles a speech packet allocates.
namespace mcptt {

struct RtpHeader {
  static constexpr std::size_t size = 12;

  std::uint8_t payload_type = 0;
  bool marker = false;
  std::uint16_t sequence = 0;
  std::uint32_t timestamp = 0;
  std::uint32_t ssrc = 0;
};

struct RtpPacket {
  RtpHeader header;
  /// Inside the datagram, without CSRCs, extension and padding.
  std::span<const std::uint8_t> payload;
};

std::optional<RtpPacket> decode_rtp(std::span<const std::uint8_t> datagram);
void encode_rtp_header(const RtpHeader& header, std::span<std::uint8_t, RtpHeader::size> out);

/// The statistics of one dialog's speech in both directions, at AMR-WB's 16 kHz clock.
class RtpReporter {
 public:
  using Time = std::chrono::steady_clock::time_point;

  void sent(const RtpHeader& header, std::size_t payload_size, Time now);
  void received(const RtpHeader& header, Time now);
  /// Takes the peer's compound packet. False if it is not RTCP.
  bool take_report(std::span<const std::uint8_t> datagram, Time now);
  /// A sender or receiver report with an SDES CNAME, and a BYE if `leaving`. It is a sender
  /// report only if the latest packets were sent under `ssrc`.
  std::vector<std::uint8_t> report(std::uint32_t ssrc, std::string_view cname, Time now,
                                   std::chrono::system_clock::time_point wall,
                                   bool leaving = false);

 private:
  struct Sending {
    std::uint32_t ssrc = 0;
    std::uint32_t packets = 0;
    std::uint32_t octets = 0;
    std::uint32_t timestamp = 0;
    Time at;
    int reports_left = 0;
  };
  /// The latest talker. Its sequence numbers are extended past their wrap.
  struct Source {
    std::uint32_t ssrc = 0;
    std::int64_t first = 0;
    std::int64_t highest = 0;
    std::uint32_t transit = 0;
    /// In sixteenths of a tick.
    std::int64_t jitter = 0;
    std::int64_t packets = 0;
    std::int64_t expected_at_report = 0;
    std::int64_t packets_at_report = 0;
    std::optional<std::uint16_t> after_jump;
  };
  struct PeerReport {
    std::uint32_t ssrc = 0;
    std::uint32_t ntp_middle = 0;
    Time at;
  };

  void add_reception(std::vector<std::uint8_t>& out, Source& source, Time now) const;

  Sending sending_;
  std::optional<Source> source_;
  std::optional<PeerReport> peer_report_;
};

}  // namespace mcptt
