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

std::string_view request_name(std::uint32_t request) {
  switch (request) {
    case LMR_EVENT_PTT: return "call";
    case LMR_EVENT_ANSWER: return "answer";
    default: return "cancel";
  }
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
  const Path path = Path::of(indication);
  if (path.destination() == 0 ||
      path.destination() > (path.is_private() ? highest_radio : highest_address)) {
    return unreachable(indication);
  }
  switch (indication.kind) {
    case LMR_INDICATION_RESULT: return result(indication);
    case LMR_INDICATION_PRIORITY: return priority_changed(path, indication.priority);
    case LMR_INDICATION_ALERT:
      if (path.is_private()) return private_alert(indication);
      return alarms_.show(indication, radio_for(indication));
    case LMR_INDICATION_INCOMING_CALL: return incoming_call(indication);
    case LMR_INDICATION_CALL: return call_changed(indication);
    case LMR_INDICATION_TALKER: return talker(indication);
    case LMR_INDICATION_IDLE: return transmitter_.end(path);
    case LMR_INDICATION_VOICE: {
      Pcm pcm{};
      std::copy_n(indication.pcm, pcm.size(), pcm.begin());
      return transmitter_.speak(path, pcm);
    }
    case LMR_INDICATION_FLOOR:
      receiver_.answered(indication);
      if (indication.on != 0) return;
      return context_.log(LMR_LOG_INFO,
                          "radio {} does not have the floor on {}, which DMR cannot show",
                          indication.radio, path.text());
    default: return;
  }
}

void Peer::unreachable(const lmr_indication& indication) {
  const Path path = Path::of(indication);
  const bool call = indication.kind == LMR_INDICATION_INCOMING_CALL;
  const bool news = call || indication.kind == LMR_INDICATION_TALKER ||
                    indication.kind == LMR_INDICATION_ALERT ||
                    indication.kind == LMR_INDICATION_PRIORITY;
  if (!news) return;
  context_.log(LMR_LOG_ERROR, "nothing is sent on {}: DMR has only 1 to {}", path.text(),
               path.is_private() ? highest_radio : highest_address);
  // The caller must not believe that somebody listens.
  if (call) context_.request(path, {.kind = LMR_EVENT_HANG_UP});
}

void Peer::incoming_call(const lmr_indication& indication) {
  const Path path = Path::of(indication);
  if (!options().is_ours(path.target)) {
    context_.log(LMR_LOG_WARNING,
                 "radio {} will hear {} but cannot reply: {} is not in private_numbers", path.radio,
                 indication.user, path.target);
  }
  // Nothing here can ring a radio, or learn that its user has answered.
  if (indication.on != 0) context_.request(path, {.kind = LMR_EVENT_ANSWER});
  if (indication.priority > states_[path].priority) priority_changed(path, indication.priority);
}

void Peer::call_changed(const lmr_indication& indication) {
  const Path path = Path::of(indication);
  State& state = states_[path];
  state.broadcast = indication.on != 0 && indication.broadcast != 0;
  if (state.broadcast) transmitter_.mark_broadcast(path);
  if (indication.on != 0 || !path.is_private()) return;

  // A group's priority outlasts its calls, but a line's does not. It is still shown once.
  transmitter_.end(path);
  if (std::exchange(state.announce_at, std::nullopt)) transmitter_.announce(path, state.priority);
  state.priority = LMR_PRIORITY_NORMAL;
  update_standing(path);
  receiver_.help_ended(path);
  context_.log(LMR_LOG_INFO, "the call on {} has ended, which DMR cannot show{}{}", path.text(),
               *indication.reason != '\0' ? ": " : "", indication.reason);
}

/// Radios would read the alarm block's address as a talkgroup, so an emergency call stands for it.
void Peer::private_alert(const lmr_indication& indication) {
  const Path path = Path::of(indication);
  states_[path].alerted = indication.on != 0;
  update_standing(path);
  if (indication.on == 0) {
    return context_.log(LMR_LOG_INFO, "{}'s alert on {} has ended, which DMR cannot show",
                        indication.user, path.text());
  }
  if (indication.position != nullptr) {
    context_.log(LMR_LOG_INFO, "DMR cannot show where {} is: {:.5f}, {:.5f}", indication.user,
                 indication.position->latitude, indication.position->longitude);
  }
  transmitter_.announce(path, LMR_PRIORITY_EMERGENCY);
}

void Peer::update_standing(Path path) {
  const State& state = states_[path];
  transmitter_.set_standing(path,
                            state.alerted ? std::uint32_t{LMR_PRIORITY_EMERGENCY} : state.priority);
}

void Peer::result(const lmr_indication& indication) {
  if (indication.request == LMR_EVENT_ALERT) return alarms_.answered(indication);
  const bool key_up = indication.request == LMR_EVENT_PTT;
  if (key_up) receiver_.answered(indication);
  if (indication.on != 0) return;
  context_.log(key_up ? LMR_LOG_INFO : LMR_LOG_WARNING,
               "radio {}'s {} on {} was refused, which DMR cannot show: {}", indication.radio,
               request_name(indication.request), Path::of(indication).text(), indication.reason);
}

void Peer::talker(const lmr_indication& indication) {
  const Path path = Path::of(indication);
  State& state = states_[path];
  state.announce_at.reset();
  if (indication.priority != LMR_PRIORITY_NORMAL) receiver_.help_began(path);
  transmitter_.begin(path, radio_for(indication), std::max(indication.priority, state.priority),
                     indication.ticket);
  if (state.broadcast) transmitter_.mark_broadcast(path);
}

void Peer::priority_changed(Path path, std::uint32_t priority) {
  State& state = states_[path];
  const std::uint32_t before = std::exchange(state.priority, priority);
  if (priority == before) return;
  update_standing(path);
  if (priority > before) receiver_.help_began(path);
  if (priority < before) {
    receiver_.help_ended(path);
    context_.log(LMR_LOG_INFO, "the {} on {} has ended, which DMR cannot show",
                 priority_name(before), path.text());
    state.announce_at.reset();
  }
  if (priority == LMR_PRIORITY_IMMINENT_PERIL && options().peril_priority() == 0) {
    return context_.log(LMR_LOG_WARNING,
                        "{} is in imminent peril, which DMR cannot show unless "
                        "imminent_peril names a priority",
                        path.text());
  }
  if (priority < before || transmitter_.raise(path, priority)) return;
  // The radios have heard for themselves what one of them raised.
  if (!receiver_.has_heard(path, priority)) {
    state.announce_at = context_.now + announcement_delay;
  }
}

Time Peer::announce() {
  // Lines come and go.
  std::erase_if(states_, [](const auto& entry) { return entry.second == State{}; });
  Time due = Time::max();
  for (auto& [path, state] : states_) {
    if (state.announce_at && *state.announce_at <= context_.now) {
      state.announce_at.reset();
      transmitter_.announce(path, state.priority);
    }
    due = std::min(due, state.announce_at.value_or(due));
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
