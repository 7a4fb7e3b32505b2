#include "lmr-adapters/dmr/peer.hpp"

#include <algorithm>
#include <utility>

namespace lmr::dmr {
namespace {

/// Whoever raised an emergency usually talks at once, and shows it under their own ID.
constexpr Duration announcement_delay = 1s;

std::string_view priority_name(std::uint32_t priority) {
  return priority == LMR_PRIORITY_EMERGENCY ? "emergency" : "imminent peril";
}

}  // namespace

void Peer::from_master(Bytes datagram, Time now) {
  context_.now = now;
  const auto packet = read_master(datagram);
  if (const auto* reply = std::get_if<Reply>(&packet)) session_.receive(*reply);
  // Whatever we think of the session, a call for help that the master sends is taken.
  if (const auto* traffic = std::get_if<Traffic>(&packet)) route(*traffic);
}

void Peer::route(const Traffic& traffic) {
  if (traffic.slot != options().slot || outlet_.is_our_stream(traffic.stream)) return;
  if (traffic.type == DataType::csbk) return alarms_.receive(traffic);
  if (!traffic.type || traffic.type == DataType::header || traffic.type == DataType::terminator) {
    receiver_.receive(traffic);
  }
}

void Peer::from_vocoder(Bytes datagram, Time now) {
  context_.now = now;
  vocoder_.receive(datagram);
}

void Peer::indicate(const lmr_indication& indication, Time now) {
  context_.now = now;
  const std::uint32_t talkgroup = indication.talkgroup;
  if (talkgroup == 0 || talkgroup > highest_address) {
    const bool news = indication.kind == LMR_INDICATION_TALKER ||
                      indication.kind == LMR_INDICATION_ALERT ||
                      indication.kind == LMR_INDICATION_PRIORITY;
    if (!news) return;
    return context_.log(LMR_LOG_ERROR, "nothing is sent on talkgroup {}: DMR has only 1 to {}",
                        talkgroup, highest_address);
  }
  switch (indication.kind) {
    case LMR_INDICATION_RESULT: return result(indication);
    case LMR_INDICATION_PRIORITY: return priority_changed(talkgroup, indication.priority);
    case LMR_INDICATION_ALERT: return alarms_.show(indication, radio_for(indication));
    case LMR_INDICATION_TALKER: return talker(indication);
    case LMR_INDICATION_IDLE: return transmitter_.end(talkgroup);
    case LMR_INDICATION_VOICE: {
      Pcm pcm{};
      std::copy_n(indication.pcm, pcm.size(), pcm.begin());
      return transmitter_.speak(talkgroup, pcm);
    }
    case LMR_INDICATION_FLOOR:
      receiver_.answered(indication);
      if (indication.on != 0) return;
      return context_.log(LMR_LOG_INFO,
                          "radio {} does not have the floor on talkgroup {}, which DMR cannot show",
                          indication.radio, talkgroup);
    default: return;
  }
}

void Peer::result(const lmr_indication& indication) {
  if (indication.request == LMR_EVENT_ALERT) return alarms_.answered(indication);
  const bool key_up = indication.request == LMR_EVENT_PTT;
  if (key_up) receiver_.answered(indication);
  if (indication.on != 0) return;
  context_.log(key_up ? LMR_LOG_INFO : LMR_LOG_WARNING,
               "radio {}'s {} on talkgroup {} was refused, which DMR cannot show: {}",
               indication.radio, key_up ? "call" : "cancel", indication.talkgroup,
               indication.reason);
}

void Peer::talker(const lmr_indication& indication) {
  Group& group = groups_[indication.talkgroup];
  group.announce_at.reset();
  if (indication.priority != LMR_PRIORITY_NORMAL) receiver_.help_began(indication.talkgroup);
  transmitter_.begin(indication.talkgroup, radio_for(indication),
                     std::max(indication.priority, group.priority), indication.ticket);
}

void Peer::priority_changed(std::uint32_t talkgroup, std::uint32_t priority) {
  Group& group = groups_[talkgroup];
  const std::uint32_t before = std::exchange(group.priority, priority);
  if (priority == before) return;
  transmitter_.set_standing(talkgroup, priority);
  if (priority > before) receiver_.help_began(talkgroup);
  if (priority < before) {
    receiver_.help_ended(talkgroup);
    context_.log(LMR_LOG_INFO, "the {} on talkgroup {} has ended, which DMR cannot show",
                 priority_name(before), talkgroup);
    group.announce_at.reset();
  }
  if (priority == LMR_PRIORITY_IMMINENT_PERIL && options().peril_priority() == 0) {
    return context_.log(LMR_LOG_WARNING,
                        "talkgroup {} is in imminent peril, which DMR cannot show unless "
                        "imminent_peril names a priority",
                        talkgroup);
  }
  if (priority < before || transmitter_.raise(talkgroup, priority)) return;
  // The radios have heard for themselves what one of them raised.
  if (!receiver_.has_heard(talkgroup, priority)) {
    group.announce_at = context_.now + announcement_delay;
  }
}

Time Peer::announce() {
  Time due = Time::max();
  for (auto& [talkgroup, group] : groups_) {
    if (group.announce_at && *group.announce_at <= context_.now) {
      group.announce_at.reset();
      transmitter_.announce(talkgroup, group.priority);
    }
    due = std::min(due, group.announce_at.value_or(due));
  }
  return due;
}

std::uint32_t Peer::radio_for(const lmr_indication& indication) const {
  if (indication.radio > highest_radio) {
    context_.log(LMR_LOG_WARNING, "{} appears as radio {}: radio_id {} is above DMR's highest, {}",
                 indication.user, options().default_radio_id, indication.radio, highest_radio);
  } else if (indication.radio != 0) {
    return indication.radio;
  }
  return options().default_radio_id;
}

Time Peer::advance(Time now) {
  context_.now = now;
  Time due = std::min(session_.advance(), announce());
  due = std::min(due, receiver_.advance());
  due = std::min(due, vocoder_.advance());
  // What the vocoder has just given up on may be the last that a release was waiting for.
  due = std::min(due, receiver_.advance());
  due = std::min(due, transmitter_.advance(session_.up(), receiver_.busy()));
  due = std::min(due, alarms_.advance(session_.up(), !receiver_.busy() && !transmitter_.on_air()));
  report_link();
  return due;
}

void Peer::leave(Time now) {
  context_.now = now;
  transmitter_.leave();
  session_.leave();
}

void Peer::report_link() {
  std::string detail = session_.detail();
  if (detail.empty()) return;
  if (!vocoder_.ready()) detail += "; no audio: " + vocoder_.fault();
  if (detail == link_detail_) return;
  link_detail_ = std::move(detail);
  context_.host.link(&context_.host, session_.up() ? 1 : 0, link_detail_.c_str());
}

}  // namespace lmr::dmr
