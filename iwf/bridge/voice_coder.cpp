#include "iwf/bridge/voice_coder.hpp"

namespace iwf::bridge {

mcptt::AmrFrame VoiceCoder::send(const radio::Pcm& pcm, std::span<Leg* const> listeners) {
  // After a gap in the radio's speech the timestamps must show the gap.
  constexpr Duration gap = 200ms;
  const Time now = context_.now();
  if (spurt_ == 0 || now - last_ > gap) spurt_ = ++context_.tickets;
  last_ = now;
  ++header_.sequence;
  header_.timestamp += mcptt::AmrFrame::ticks;

  std::uint16_t common = mcptt::SpeechStream::all_modes;
  for (const Leg* const leg : listeners) {
    if ((common & leg->modes()) != 0) common &= leg->modes();
  }
  const std::uint8_t wanted = context_.settings.speech_mode;
  const std::uint8_t mode = nearest_mode(common, wanted);
  const mcptt::AmrFrame frame = encoder_.encode(pcm, mode);
  Speech speech(spurt_, header_, {&frame, 1});

  std::array<std::optional<mcptt::AmrFrame>, mcptt::AmrFrame::silence> other_frames;
  for (Leg* const leg : listeners) {
    if ((leg->modes() >> mode & 1U) != 0) {
      leg->send(speech);
      continue;
    }
    const std::uint8_t own = nearest_mode(leg->modes(), wanted);
    auto& other = other_frames.at(own);
    if (!other) other = others_[own].encode(pcm, own);
    Speech apart(spurt_, header_, {&*other, 1});
    leg->send(apart);
  }
  return frame;
}

}  // namespace iwf::bridge
