#pragma once

#include <limits>
#include <span>

#include "iwf/bridge/context.hpp"
#include "mcptt/amr_wb.hpp"
#include "mcptt/floor_message.hpp"
#include "mcptt/rtp.hpp"

namespace iwf::bridge {

using Bytes = std::span<const std::uint8_t>;
using LegId = std::uint64_t;
enum class Port { speech, reports, floor };

/// One dialog's sockets.
class Wire : Pinned {
 public:
  virtual ~Wire() = default;
  virtual void send(Port port, Bytes datagram) = 0;
};

/// A packet of speech for any number of listeners. It is packed at most once for each packing.
class Speech {
 public:
  /// `header` has the talker's own numbering, which runs on for as long as `spurt` is the same.
  Speech(std::uint64_t spurt_number, const mcptt::RtpHeader& talker_header,
         std::span<const mcptt::AmrFrame> coded)
      : spurt(spurt_number), header(talker_header), frames(coded) {}

  const std::uint64_t spurt;
  const mcptt::RtpHeader header;
  const std::span<const mcptt::AmrFrame> frames;

  /// The whole datagram, with room for an RTP header at its start.
  std::span<std::uint8_t> packed(bool octet_aligned);

 private:
  using Buffer = std::array<std::uint8_t, mcptt::RtpHeader::size + mcptt::AmrPayload::most_bytes>;
  std::array<Buffer, 2> buffers_;
  std::array<std::size_t, 2> sizes_{};
};

/// The RTP, RTCP and floor control of one dialog.
class Leg : Pinned {
 public:
  struct Heard {
    mcptt::RtpHeader header;
    mcptt::AmrPayload payload;

    bool has_speech() const;
    /// It has no data, and only keeps a NAT open or carries a mode request. T1 runs on through it.
    bool is_empty() const;
  };

  Leg(Context& context, LegId id, const signalling::MediaUse& use, Wire& wire, std::uint32_t ssrc);

  LegId id() const { return id_; }
  const signalling::MediaUse& use() const { return use_; }
  bool connected() const { return terms_.has_value(); }
  /// These need it to be connected.
  const signalling::MediaTerms& terms() const { return terms_.value(); }
  bool has_floor_control() const { return terms().ours.floor && terms().theirs.floor; }
  /// Bit N allows mode N: the mode set, less what a mode request rules out.
  std::uint16_t modes() const;

  void connect(const signalling::MediaTerms& terms);
  void use_ssrc(std::uint32_t ssrc) { ssrc_ = ssrc; }

  std::optional<Heard> read_speech(Bytes datagram);
  void read_report(Bytes datagram);
  void send(Speech& speech);
  /// To each listener but the talker.
  static void send_to_all(Speech& speech, std::span<Leg* const> listeners, const Leg* talker);
  void send(mcptt::FloorMessage message);
  void send_report(bool leaving = false);

 private:
  // What each packet needs comes first, in a few cache lines.
  Context& context_;
  Wire& wire_;
  /// From the terms.
  bool listens_ = false;
  bool octet_aligned_ = false;
  std::uint8_t payload_type_ = 0;

  std::uint32_t ssrc_;
  /// A listener sees one stream, whoever talks. These shift the talker's numbering onto it.
  std::uint64_t spurt_ = 0;
  std::uint16_t sequence_shift_ = 0;
  std::uint32_t timestamp_shift_ = 0;
  /// How many of the numbers before the next belong to this spurt.
  std::int64_t own_numbers_ = std::numeric_limits<std::int16_t>::max();
  std::uint16_t next_sequence_;
  std::uint32_t next_timestamp_;
  /// When the speech that has been sent runs out.
  Time sent_until_;
  mcptt::RtpReporter reporter_;

  LegId id_;
  signalling::MediaUse use_;
  std::optional<signalling::MediaTerms> terms_;
  std::optional<std::uint8_t> mode_request_;
};

/// The mode of the set that is nearest to the wanted one, from below if there is one.
std::uint8_t nearest_mode(std::uint16_t modes, std::uint8_t wanted);

}  // namespace iwf::bridge
