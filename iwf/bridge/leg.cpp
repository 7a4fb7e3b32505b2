#include "iwf/bridge/leg.hpp"

#include <algorithm>
#include <bit>

namespace iwf::bridge {
namespace {

using mcptt::AmrFrame;
using mcptt::RtpHeader;

std::uint16_t up_to(std::uint16_t modes, std::uint8_t highest) {
  return static_cast<std::uint16_t>(modes & ((2U << highest) - 1));
}

}  // namespace

std::uint8_t nearest_mode(std::uint16_t modes, std::uint8_t wanted) {
  const std::uint16_t lower = up_to(modes, wanted);
  return static_cast<std::uint8_t>(lower != 0 ? std::bit_width(lower) - 1
                                              : std::countr_zero(modes));
}

std::span<std::uint8_t> Speech::packed(bool octet_aligned) {
  const std::span buffer(buffers_.at(octet_aligned ? 1 : 0));
  std::size_t& size = sizes_.at(octet_aligned ? 1 : 0);
  if (size == 0) {
    size = RtpHeader::size + pack_amr(frames, octet_aligned, buffer.subspan<RtpHeader::size>());
  }
  return buffer.first(size);
}

bool Leg::Heard::has_speech() const {
  const auto frames = payload.frames();
  return std::any_of(frames.begin(), frames.end(), std::mem_fn(&AmrFrame::is_speech));
}

bool Leg::Heard::is_empty() const {
  const auto frames = payload.frames();
  return std::all_of(frames.begin(), frames.end(),
                     [](const AmrFrame& frame) { return frame.type == AmrFrame::no_data; });
}

Leg::Leg(Context& context, LegId id, const signalling::MediaUse& use, Wire& wire,
         std::uint32_t ssrc)
    : context_(context),
      wire_(wire),
      ssrc_(ssrc),
      next_sequence_(static_cast<std::uint16_t>(context.random())),
      next_timestamp_(static_cast<std::uint32_t>(context.random())),
      sent_until_(context.now()),
      id_(id),
      use_(use) {}

void Leg::connect(const signalling::MediaTerms& terms) {
  terms_ = terms;
  listens_ = terms.theirs.speech.receives;
  octet_aligned_ = terms.ours.speech.octet_aligned;
  payload_type_ = terms.theirs.speech.payload_type;
}

std::uint16_t Leg::modes() const {
  const std::uint16_t agreed = terms().ours.speech.modes;
  return mode_request_ ? up_to(agreed, nearest_mode(agreed, *mode_request_)) : agreed;
}

std::optional<Leg::Heard> Leg::read_speech(Bytes datagram) {
  const auto packet = mcptt::decode_rtp(datagram);
  const auto& ours = terms().ours.speech;
  const bool ours_to_read =
      packet && (packet->header.payload_type == ours.payload_type ||
                 packet->header.payload_type == terms().theirs.speech.payload_type);
  const auto payload =
      ours_to_read ? mcptt::unpack_amr(packet->payload, ours.octet_aligned) : std::nullopt;
  context_.counters.add(payload ? Counter::packets_in : Counter::packets_malformed);
  if (!packet || !payload) return std::nullopt;
  reporter_.received(packet->header, context_.now());
  // RFC 4867 4.3.1: each CMR overrides the last, "no preference" too. Other values are ignored.
  constexpr unsigned no_preference = 15;
  if (payload->mode_request || packet->payload[0] >> 4U == no_preference) {
    mode_request_ = payload->mode_request;
  }
  return Heard{packet->header, *payload};
}

void Leg::read_report(Bytes datagram) {
  if (!reporter_.take_report(datagram, context_.now())) {
    context_.counters.add(Counter::packets_malformed);
  }
}

void Leg::send(Speech& speech) {
  if (!listens_) return;
  const Time now = context_.now();
  const bool starts = spurt_ != speech.spurt;
  if (starts) {
    if (std::exchange(spurt_, speech.spurt) != 0) own_numbers_ = 0;
    // RFC 3550 5.1: the timestamp runs on through a silence.
    const auto silence = std::max<std::int64_t>((now - sent_until_) / frame_time, 0);
    next_timestamp_ += static_cast<std::uint32_t>(silence) * AmrFrame::ticks;
    sequence_shift_ = static_cast<std::uint16_t>(next_sequence_ - speech.header.sequence);
    timestamp_shift_ = next_timestamp_ - speech.header.timestamp;
  }
  const RtpHeader header{payload_type_, starts || speech.header.marker,
                         static_cast<std::uint16_t>(speech.header.sequence + sequence_shift_),
                         speech.header.timestamp + timestamp_shift_, ssrc_};
  const auto ahead = static_cast<std::int16_t>(header.sequence - next_sequence_);
  // One that the spurt's first packet overtook would repeat a number of the talker before.
  if (-ahead > own_numbers_)
    return context_.counters.add(Counter::frames_dropped, speech.frames.size());
  if (ahead >= 0) {
    own_numbers_ += ahead + 1;
    const auto frames = static_cast<std::uint32_t>(speech.frames.size());
    next_sequence_ = static_cast<std::uint16_t>(header.sequence + 1);
    next_timestamp_ = header.timestamp + frames * AmrFrame::ticks;
    sent_until_ = now + frames * frame_time;
  }

  const auto datagram = speech.packed(octet_aligned_);
  mcptt::encode_rtp_header(header, datagram.first<RtpHeader::size>());
  wire_.send(Port::speech, datagram);
  reporter_.sent(header, datagram.size() - RtpHeader::size, now);
  context_.counters.add(Counter::packets_out);
}

void Leg::send_to_all(Speech& speech, std::span<Leg* const> listeners, const Leg* talker) {
  // After 20 ms a listener has left the cache. It is fetched while the kernel sends to another.
  const auto fetch = [](const void* object) {
    for (const int offset : {0, 64, 128}) {
      __builtin_prefetch(static_cast<const char*>(object) + offset);
    }
  };
  for (std::size_t at = 0; at < listeners.size(); ++at) {
    if (at + 2 < listeners.size()) fetch(listeners[at + 2]);
    if (at + 1 < listeners.size()) fetch(&listeners[at + 1]->wire_);
    if (listeners[at] != talker) listeners[at]->send(speech);
  }
}

void Leg::send(mcptt::FloorMessage message) {
  if (!has_floor_control()) return;
  message.sender = terms().theirs.floor.value().options.floor_ssrc.value_or(ssrc_);
  wire_.send(Port::floor, encode_floor(message));
}

void Leg::send_report(bool leaving) {
  wire_.send(Port::reports,
             reporter_.report(ssrc_, context_.settings.gateway_id.str(), context_.now(),
                              std::chrono::system_clock::now(), leaving));
}

}  // namespace iwf::bridge
