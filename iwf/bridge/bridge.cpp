#include "iwf/bridge/bridge.hpp"

namespace iwf::bridge {

McpttId user_in(const std::string& text) {
  const auto id = McpttId::parse(text);
  return id ? *id : McpttId();
}

Bridge::Bridge(Context& context, const GroupSettings& group)
    : context_(context),
      group_(group),
      ssrc_(static_cast<std::uint32_t>(context.random())),
      uplink_(context, group, *this),
      downlink_(context, group),
      reports_(context.scheduler),
      idleness_(context.scheduler) {}

void Bridge::on_radio(const radio::Input& input) {
  // Those who may not talk must not keep a broadcast going.
  if (!broadcast_) note_traffic();
  std::visit(
      Overloaded{[&](const radio::Request& request) { uplink_.key_up(request); },
                 [&](const radio::Voice& voice) { uplink_.voice(voice); },
                 [&](const radio::Release& release) { uplink_.release(release.radio); },
                 [&](const radio::ChannelOpen& open) { downlink_.channel_open(open.ticket); },
                 [](const auto&) {}},
      input);
}

void Bridge::on_cue(const Cue& cue) {
  std::visit(Overloaded{[&](const cue::Identity& identity) { uplink_.identify(identity); },
                        [&](const cue::Admission& admission) { uplink_.admit(admission); },
                        [&](const cue::CallPriority& call) {
                          priority_ = call.priority;
                          note_traffic();
                          on_ranks_changed();
                          if (broadcast_ && reports_.running()) watch_for_idleness();
                        },
                        [&](const cue::CallKind& call) {
                          broadcast_ = call.broadcast;
                          uplink_.favour(broadcast_ ? broadcast_->radio : std::nullopt);
                          note_traffic();
                          on_ranks_changed();
                          if (reports_.running()) watch_for_idleness();
                        },
                        [&](const cue::Initiators& initiators) {
                          initiators_ = initiators.users;
                          on_ranks_changed();
                        }},
             cue);
}

void Bridge::open(LegId id, const signalling::MediaUse& use, Wire& wire) {
  on_open(legs_.try_emplace(id, context_, id, use, wire, ssrc_).first->second);
}

void Bridge::connect(LegId id, const signalling::MediaTerms& terms) {
  Leg& leg = legs_.at(id);
  const bool first = !leg.connected();
  leg.connect(terms);
  on_connect(leg, first);
  uplink_.wake();
  if (!first) return;
  last_traffic_ = context_.now();
  if (!reports_.running()) reports_.start(2500ms, [this] { report(); });
  watch_for_idleness();
}

void Bridge::close(LegId id) {
  Leg& leg = legs_.at(id);
  on_close(leg);
  if (leg.connected()) leg.send_report(true);
  legs_.erase(id);
  uplink_.wake();
  if (!legs_.empty()) return;
  reports_.stop();
  idleness_.stop();
}

void Bridge::receive(LegId id, Port port, Bytes datagram) {
  Leg& leg = legs_.at(id);
  if (port == Port::reports) return leg.read_report(datagram);
  if (port == Port::speech) {
    const auto heard = leg.read_speech(datagram);
    if (!heard) return;
    // Comfort noise alone is not somebody starting to talk.
    if (!is_talking(id) && !heard->has_speech()) return;
    if (!broadcast_ || is_talking(id)) note_traffic();
    return on_speech(leg, *heard);
  }
  const auto messages = mcptt::decode_floor(datagram);
  if (messages.empty()) context_.counters.add(Counter::packets_malformed);
  for (const auto& message : messages) on_floor(leg, message);
}

void Bridge::note_talker(const McpttId& user) {
  if (talker_ == user) return;
  talker_ = user;
  context_.signal(group_.channel, sign::Talking{user});
}

void Bridge::report() {
  for (auto& [id, leg] : legs_) {
    if (leg.connected()) leg.send_report();
  }
  // RFC 3550 6.3.1.
  reports_.start(2500ms + 1ms * (context_.random() % 5000), [this] { report(); });
}

void Bridge::watch_for_idleness() {
  // TS 24.379 4.12: a broadcast is over with its transmission. An MCPTT client then leaves, but a
  // radio cannot, and neither does one who has called for help.
  const bool brief = broadcast_ && (broadcast_->radio || priority_ != Priority::normal);
  const Duration limit = brief ? context_.settings.timers.talker_silence : idle_limit();
  if (limit == timer_off) return idleness_.stop();
  idleness_.start_at(last_traffic_ + limit, [this, limit] {
    const Time now = context_.now();
    if (uplink_.busy() || downlink_.busy() || is_catching_up()) last_traffic_ = now;
    if (now >= last_traffic_ + limit) {
      last_traffic_ = now;
      context_.signal(group_.channel, sign::Idle{});
    }
    watch_for_idleness();
  });
}

}  // namespace iwf::bridge
