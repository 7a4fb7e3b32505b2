#include "tools/iwf-lab/media_link.hpp"

#include <fmt/format.h>

#include <bit>
#include <random>

#include "iwf/speech/timeline.hpp"

namespace iwf::lab {
namespace {

std::string_view floor_label(mcptt::FloorMessage::Kind kind) {
  using enum mcptt::FloorMessage::Kind;
  // clang-format off
  switch (kind) {
    case request:                return "Floor Request";
    case granted:                return "Floor Granted";
    case taken:                  return "Floor Taken";
    case deny:                   return "Floor Deny";
    case release:                return "Floor Release";
    case idle:                   return "Floor Idle";
    case revoke:                 return "Floor Revoke";
    case queue_position_request: return "Floor Queue Position Request";
    case queue_position:         return "Floor Queue Position Info";
    case ack:                    return "Floor Ack";
  }
  // clang-format on
  return "Floor message";
}

}  // namespace

MediaLink::MediaLink(const Stage& stage, MediaPorts ports, Ear& ear, std::string prefix)
    : header_{.ssrc = std::random_device()()},
      stage_(stage),
      ports_(std::move(ports)),
      ear_(ear),
      prefix_(std::move(prefix)) {}

MediaLink::~MediaLink() {
  // The last words may have come just ahead of the BYE.
  if (connected()) read_speech();
  ear_.end();
}

void MediaLink::connect(const std::string& caller, Priority priority) {
  if (!ports_.theirs().floor) return;
  priority_ = priority;
  if (!connected()) {
    speech_watch_ = stage_.loop.watch(ports_.socket(MediaPorts::speech), [this] { on_readable(); });
    floor_watch_ = stage_.loop.watch(ports_.socket(MediaPorts::floor), [this] { on_readable(); });
  }
  on_connect(caller);
}

void MediaLink::begin_speech(Duration length, const std::string& user) {
  encoder_.emplace();
  header_.marker = true;
  // RFC 3550 5.1: the timestamp runs on through a silence.
  header_.timestamp +=
      static_cast<std::uint32_t>((now() - spoke_at_) / speech::frame_time) * mcptt::AmrFrame::ticks;
  stage_.ladder.arrow(Arrow::from_mcptt, prefix_ + speech_label(length), {"user=" + user});
}

void MediaLink::speak(const radio::Pcm& pcm) {
  using mcptt::RtpHeader;
  const auto& theirs = ports_.theirs().speech;
  const auto best_mode = static_cast<std::uint8_t>(std::bit_width(theirs.modes) - 1);
  const auto frame = encoder_.value().encode(pcm, best_mode);
  std::array<std::uint8_t, RtpHeader::size + mcptt::AmrPayload::most_bytes> buffer{};
  const std::span packet(buffer);
  header_.payload_type = theirs.payload_type;
  ++header_.sequence;
  header_.timestamp += mcptt::AmrFrame::ticks;
  encode_rtp_header(header_, packet.first<RtpHeader::size>());
  const auto size =
      mcptt::pack_amr({&frame, 1}, theirs.octet_aligned, packet.subspan<RtpHeader::size>());
  ports_.send(MediaPorts::speech, packet.first(RtpHeader::size + size));
  header_.marker = false;
  spoke_at_ = now();
}

void MediaLink::send(mcptt::FloorMessage message) {
  message.sender = header_.ssrc;
  ports_.send(MediaPorts::floor, encode_floor(message));
  draw(Arrow::from_mcptt, message);
}

void MediaLink::listen_to(std::string user) {
  decoder_.emplace();
  last_sequence_.reset();
  ear_.begin(std::move(user));
}

void MediaLink::wake_at(std::optional<Time> due, std::function<void()> action) {
  timer_.stop();
  if (due) timer_.start_at(*due, std::move(action));
}

/// Speech travels apart from the floor messages that open and close it, so it is read between them.
void MediaLink::on_readable() {
  while (true) {
    // Speech that is there before the floor's socket is found empty has no message ahead of it.
    const bool unannounced = !ear_.listening() && ports_.has_input(MediaPorts::speech);
    const auto datagram = ports_.receive(MediaPorts::floor);
    if (ear_.listening() || (unannounced && !datagram)) read_speech();
    if (!datagram) return;
    for (const auto& message : mcptt::decode_floor(*datagram)) {
      draw(Arrow::to_mcptt, message);
      on_floor(message);
    }
  }
}

void MediaLink::read_speech() {
  constexpr int most_concealed = 50;
  while (const auto datagram = ports_.receive(MediaPorts::speech)) {
    const auto packet = mcptt::decode_rtp(*datagram);
    if (!packet || !decoder_ || !ear_.listening()) continue;
    const auto payload = mcptt::unpack_amr(packet->payload, ports_.theirs().speech.octet_aligned);
    const auto sequence = packet->header.sequence;
    const int advance = last_sequence_ ? static_cast<std::int16_t>(sequence - *last_sequence_) : 1;
    if (!payload || advance < 1) continue;
    last_sequence_ = sequence;
    for (int missing = std::min(advance - 1, most_concealed); missing > 0; --missing) {
      ear_.add(decoder_->decode({.type = mcptt::AmrFrame::lost}));
    }
    for (const auto& frame : payload->frames()) ear_.add(decoder_->decode(frame));
    on_speech();
  }
}

void MediaLink::draw(Arrow arrow, const mcptt::FloorMessage& message) {
  const auto label = prefix_ + std::string(floor_label(message.kind));
  std::vector<std::string> details;
  const auto& user = message.granted_party.empty() ? message.user : message.granted_party;
  if (!user.empty()) details.push_back("user=" + user);
  if (message.cause) details.push_back(fmt::format("cause={}", *message.cause));
  // A repeat is not drawn.
  const auto whole = fmt::format("{} {}", label, fmt::join(details, " "));
  if (std::exchange(last_drawn_, whole) != whole) stage_.ladder.arrow(arrow, label, details);
}

}  // namespace iwf::lab
