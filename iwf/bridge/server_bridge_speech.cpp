// Where the holder's speech goes.
#include "iwf/bridge/server_bridge.hpp"

namespace iwf::bridge {

void ServerBridge::on_open(Leg& leg) {
  if (!leg.use().outgoing) return;
  Latecomer& latecomer =
      latecomers_.try_emplace(leg.id(), context_, leg, [this, &leg] { join(leg, false); })
          .first->second;
  if (!server_.holder()) return;
  latecomer.keep(
      std::make_shared<Latecomer::Said>(Latecomer::Said{server_.taken_by(holder_.str())}));
}

bool ServerBridge::is_catching_up() const {
  return std::any_of(latecomers_.begin(), latecomers_.end(),
                     [this](const auto& entry) { return legs_.at(entry.first).connected(); });
}

void ServerBridge::announce_to_latecomers() {
  if (!latecomers_.empty()) keep_for_latecomers({server_.taken_by(holder_.str())});
}

void ServerBridge::keep_for_latecomers(Latecomer::Said said) {
  const auto shared = std::make_shared<const Latecomer::Said>(std::move(said));
  for (auto& [id, latecomer] : latecomers_) latecomer.keep(shared);
}

void ServerBridge::speak(const radio::Pcm& pcm) {
  if (const auto outputs = server_.heard(radio_side, context_.now()); !outputs.empty())
    act(outputs);
  if (!coder_) return;
  note_traffic();
  note_talker(holder_);
  const mcptt::AmrFrame frame = coder_->send(pcm, listeners_);
  const bool spare = pauses_.is_spare(pcm);
  if (!latecomers_.empty()) keep_for_latecomers({.frame = frame, .pcm = pcm, .spare = spare});
}

void ServerBridge::on_speech(Leg& leg, const Leg::Heard& heard) {
  const Time now = context_.now();
  if (latecomers_.contains(leg.id())) join(leg, false);
  // The last packets may trail the Floor Release, which travels apart from them.
  const bool trailing = !server_.holder() && last_party_ == leg.id() && now < trailing_until_;
  if (!trailing && !heard.is_empty()) {
    // With no floor control, to speak is to ask.
    if (!leg.has_floor_control() && !server_.holder()) join(leg, true);
    if (const auto outputs = server_.heard(leg.id(), now); !outputs.empty()) act(outputs);
    if (server_.holder() != leg.id()) {
      return context_.counters.add(Counter::frames_dropped, heard.payload.count);
    }
    note_talker(holder_);
  }
  relay(leg, heard);
  downlink_.put(heard);
}

void ServerBridge::relay(const Leg& talker, const Leg::Heard& heard) {
  // Loss and reordering pass on as they are. A talker that starts its numbering afresh does not.
  constexpr int longest_step = 500;
  const auto step = static_cast<std::int16_t>(heard.header.sequence - newest_.sequence);
  const bool afresh =
      spurt_ == 0 || heard.header.ssrc != newest_.ssrc || std::abs(step) > longest_step;
  if (afresh) spurt_ = ++context_.tickets;
  const bool in_order = afresh || step > 0;
  if (in_order) newest_ = heard.header;

  Speech speech(spurt_, heard.header, heard.payload.frames());
  Leg::send_to_all(speech, listeners_, &talker);
  if (latecomers_.empty() || !in_order) return;
  for (const auto& frame : speech.frames) {
    keep_for_latecomers({.frame = frame, .spare = !frame.is_speech()});
  }
}

}  // namespace iwf::bridge
