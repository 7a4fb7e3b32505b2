#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "mcptt/sdp.hpp"

namespace mcptt {

/// The AMR-WB stream of a call (RFC 4867 8.2), as one side describes its end.
struct SpeechStream {
  static constexpr std::uint16_t all_modes = 0x1FF;

  std::string address;
  std::uint16_t port = 0;
  std::uint16_t rtcp_port = 0;
  std::uint8_t payload_type = 97;
  bool octet_aligned = false;
  /// Bit N allows mode N.
  std::uint16_t modes = all_modes;
  bool sends = true;
  bool receives = true;

  bool operator==(const SpeechStream&) const = default;
};

/// The parameters of a=fmtp:MCPTT (TS 24.380 12.1.2).
struct FloorOptions {
  bool queueing = false;
  std::optional<std::uint8_t> priority;
  bool implicit_request = false;
  bool granted = false;
  /// The SSRC that the talker must use for speech.
  std::optional<std::uint32_t> speech_ssrc;
  /// The SSRC that the other side must put in its floor messages.
  std::optional<std::uint32_t> floor_ssrc;

  bool operator==(const FloorOptions&) const = default;
};

struct FloorStream {
  std::string address;
  std::uint16_t port = 0;
  FloorOptions options;

  bool operator==(const FloorStream&) const = default;
};

/// What an offer or an answer says about an MCPTT call (TS 24.379 6.2.1 and 6.2.2).
struct MediaDescription {
  SpeechStream speech;
  std::optional<FloorStream> floor;

  bool operator==(const MediaDescription&) const = default;
};

/// Fails if there is no AMR-WB stream that we can use. In an answer, a payload type with no rtpmap
/// or fmtp means what it meant in `offered`.
Result<MediaDescription> read_media(const Sdp& sdp, const SpeechStream* offered = nullptr);

/// Describes our end. `layout` is the offer being answered, or the last description of the session:
/// its streams keep their places, and those that we do not use get port 0 (RFC 3264 6 and 8).
/// An answer may have a floor only if the offer has one.
Sdp write_media(const MediaDescription& ours, const Sdp* layout = nullptr);

}  // namespace mcptt
