#include "mcptt/media_description.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "mcptt/text.hpp"

namespace mcptt {
namespace {

using text::equal_ignoring_case;

/// The rest of "a=<name>:<format> <rest>".
std::optional<std::string_view> format_attribute(const Sdp::Stream& stream, std::string_view name,
                                                 std::string_view format) {
  for (const auto& attribute : stream.attributes) {
    const auto [key, value] = text::cut(attribute, ':');
    const auto [first, rest] = text::cut(value, ' ');
    if (key == name && equal_ignoring_case(first, format)) return rest;
  }
  return std::nullopt;
}

/// Returns false for a payload format that needs more than the two plain packings.
bool read_amr_options(std::string_view fmtp, SpeechStream& speech) {
  for (const auto parameter : text::split(fmtp, ";")) {
    const auto [key, value] = text::cut(parameter, '=');
    const auto name = text::lower(key);
    if (name == "interleaving" || ((name == "crc" || name == "robust-sorting") && value != "0")) {
      return false;
    }
    if (name == "octet-align") speech.octet_aligned = value != "0";
    if (name == "mode-set") {
      speech.modes = 0;
      for (const auto mode : text::split(value, ",")) {
        const auto index = text::number<unsigned>(mode).value_or(9);
        if (index < 9) speech.modes |= static_cast<std::uint16_t>(1U << index);
      }
    }
  }
  return speech.modes != 0;
}

std::optional<SpeechStream> read_amr_format(const Sdp::Stream& stream, std::string_view format,
                                            const SpeechStream* offered) {
  const auto type = text::number<std::uint8_t>(format).value_or(128);
  if (type > 127) return std::nullopt;
  const bool as_offered = offered && offered->payload_type == type;
  const auto map = format_attribute(stream, "rtpmap", format);
  const bool amr_wb =
      map ? equal_ignoring_case(*map, "AMR-WB/16000") || equal_ignoring_case(*map, "AMR-WB/16000/1")
          : as_offered;
  if (!amr_wb) return std::nullopt;

  SpeechStream speech{.port = stream.port, .payload_type = type};
  const auto fmtp = format_attribute(stream, "fmtp", format);
  if (fmtp) return read_amr_options(*fmtp, speech) ? std::optional(speech) : std::nullopt;
  if (as_offered) {
    speech.octet_aligned = offered->octet_aligned;
    speech.modes = offered->modes;
  }
  return speech;
}

void read_speech_attributes(const std::vector<std::string>& attributes, SpeechStream& speech) {
  for (const auto& attribute : attributes) {
    const auto [key, value] = text::cut(attribute, ':');
    if (key == "rtcp") {
      speech.rtcp_port =
          text::number<std::uint16_t>(text::cut(value, ' ').first).value_or(speech.rtcp_port);
    } else if (key == "sendrecv" || key == "sendonly" || key == "recvonly" || key == "inactive") {
      speech.sends = key.starts_with("send");
      speech.receives = key.find("recv") != key.npos;
    }
  }
}

std::optional<SpeechStream> read_speech(const Sdp& sdp, const Sdp::Stream& stream,
                                        const SpeechStream* offered) {
  if (stream.media != "audio" || stream.port == 0) return std::nullopt;
  if (!equal_ignoring_case(stream.protocol, "RTP/AVP")) return std::nullopt;
  for (const auto& format : stream.formats) {
    if (auto speech = read_amr_format(stream, format, offered)) {
      speech->address = stream.address.empty() ? sdp.address : stream.address;
      speech->rtcp_port = static_cast<std::uint16_t>(stream.port + 1);
      read_speech_attributes(sdp.attributes, *speech);
      read_speech_attributes(stream.attributes, *speech);
      // RFC 3264 8.4: the old way to put a call on hold.
      if (speech->address == "0.0.0.0") speech->receives = false;
      return speech;
    }
  }
  return std::nullopt;
}

bool is_floor_stream(const Sdp::Stream& stream) {
  return stream.media == "application" && !stream.formats.empty() &&
         equal_ignoring_case(stream.protocol, "udp") &&
         equal_ignoring_case(stream.formats.front(), "MCPTT");
}

FloorOptions read_floor_options(std::string_view fmtp) {
  FloorOptions options;
  // The grammar separates with ":", and the standard's own examples with ";".
  for (const auto parameter : text::split(fmtp, ";:")) {
    const auto [name, value] = text::cut(parameter, '=');
    if (name == "mc_queueing") options.queueing = true;
    if (name == "mc_priority") options.priority = text::number<std::uint8_t>(value);
    if (name == "mc_implicit_request") options.implicit_request = true;
    if (name == "mc_granted") options.granted = true;
    if (name == "mc_ssrc") options.speech_ssrc = text::number<std::uint32_t>(value);
    if (name == "mc_floor_ssrc") options.floor_ssrc = text::number<std::uint32_t>(value);
  }
  return options;
}

Sdp::Stream write_speech(const SpeechStream& speech) {
  const unsigned type = speech.payload_type;
  std::string fmtp = fmt::format("fmtp:{} octet-align={:d}", type, speech.octet_aligned);
  if (speech.modes != SpeechStream::all_modes) {
    std::vector<unsigned> modes;
    for (unsigned mode = 0; mode < 9; ++mode) {
      if ((speech.modes >> mode & 1U) != 0) modes.push_back(mode);
    }
    fmtp += fmt::format(";mode-set={}", fmt::join(modes, ","));
  }
  const char* const direction = speech.sends ? (speech.receives ? "sendrecv" : "sendonly")
                                             : (speech.receives ? "recvonly" : "inactive");
  Sdp::Stream stream{.media = "audio",
                     .port = speech.port,
                     .protocol = "RTP/AVP",
                     .formats = {std::to_string(type)},
                     .title = "speech",
                     .attributes = {fmt::format("rtpmap:{} AMR-WB/16000", type), fmtp, "ptime:20",
                                    "maxptime:240", direction}};
  if (speech.rtcp_port != 0 && speech.rtcp_port != speech.port + 1) {
    stream.attributes.push_back(fmt::format("rtcp:{}", speech.rtcp_port));
  }
  return stream;
}

Sdp::Stream write_floor(const FloorStream& floor, const std::string& session_address) {
  const auto& options = floor.options;
  std::vector<std::string> words;
  if (options.queueing) words.emplace_back("mc_queueing");
  if (options.priority) words.push_back(fmt::format("mc_priority={:d}", *options.priority));
  if (options.implicit_request) words.emplace_back("mc_implicit_request");
  if (options.granted) words.emplace_back("mc_granted");
  if (options.speech_ssrc) words.push_back(fmt::format("mc_ssrc={}", *options.speech_ssrc));
  if (options.floor_ssrc) words.push_back(fmt::format("mc_floor_ssrc={}", *options.floor_ssrc));
  Sdp::Stream stream{"application", floor.port, "udp", {"MCPTT"}};
  if (floor.address != session_address) stream.address = floor.address;
  if (!words.empty()) {
    stream.attributes.push_back(fmt::format("fmtp:MCPTT {}", fmt::join(words, ";")));
  }
  return stream;
}

/// Puts our stream in the place of the first of the layout that fits, trying each test in turn.
void place(Sdp::Stream ours, const std::vector<Sdp::Stream>& layout,
           std::initializer_list<std::function<bool(const Sdp::Stream&)>> tests, Sdp& sdp) {
  for (const auto& fits : tests) {
    const auto found = std::find_if(layout.begin(), layout.end(), fits);
    if (found == layout.end()) continue;
    sdp.streams.at(found - layout.begin()) = std::move(ours);
    return;
  }
  sdp.streams.push_back(std::move(ours));
}

}  // namespace

Result<MediaDescription> read_media(const Sdp& sdp, const SpeechStream* offered) {
  std::optional<SpeechStream> speech;
  std::optional<FloorStream> floor;
  for (const auto& stream : sdp.streams) {
    if (!speech) speech = read_speech(sdp, stream, offered);
    if (!floor && stream.port != 0 && is_floor_stream(stream)) {
      floor = {stream.address.empty() ? sdp.address : stream.address, stream.port,
               read_floor_options(format_attribute(stream, "fmtp", "MCPTT").value_or(""))};
    }
  }
  if (!speech) return Error{"the SDP has no usable AMR-WB stream over RTP/AVP"};
  return MediaDescription{std::move(*speech), std::move(floor)};
}

Sdp write_media(const MediaDescription& ours, const Sdp* layout) {
  Sdp sdp{.address = ours.speech.address};
  const Sdp none;
  const Sdp& before = layout ? *layout : none;
  for (const auto& stream : before.streams) {
    sdp.streams.push_back({stream.media, 0, stream.protocol, stream.formats});
  }
  // First the stream that read_media() takes from an offer, then the one it takes from an answer.
  place(write_speech(ours.speech), before.streams,
        {[&](const auto& stream) { return read_speech(before, stream, nullptr).has_value(); },
         [&](const auto& stream) { return read_speech(before, stream, &ours.speech).has_value(); }},
        sdp);
  // A refused floor stream's place is used again, or each new offer would be a line longer.
  if (ours.floor) {
    place(write_floor(*ours.floor, sdp.address), before.streams,
          {[](const auto& stream) { return stream.port != 0 && is_floor_stream(stream); },
           is_floor_stream},
          sdp);
  }
  return sdp;
}

}  // namespace mcptt
