#include "iwf/bridge/participant_bridge.hpp"

namespace iwf::bridge {
namespace {

using mcptt::FloorParticipant;
using State = FloorParticipant::State;

/// Long enough for the role's admission to follow the answer from its thread.
constexpr Duration claim_time = 250ms;
constexpr Duration trailing_time = 200ms;

}  // namespace

ParticipantBridge::ParticipantBridge(Context& context, const GroupSettings& group)
    : Bridge(context, group), timer_(context.scheduler), silence_(context.scheduler) {}

void ParticipantBridge::on_connect(Leg& leg, bool first) {
  if (!first) return;
  Seat& seat = seats_.try_emplace(leg.id(), Seat{leg, FloorParticipant(context_.floor_timers())})
                   .first->second;
  if (!leg.has_floor_control()) return;
  const auto& options = leg.terms().theirs.floor.value().options;
  if (options.speech_ssrc) leg.use_ssrc(*options.speech_ssrc);
  if (!leg.terms().implicit_request) return;
  seat.unclaimed_until = context_.now() + claim_time;
  act(seat, seat.floor.start_implicitly(claim_of(seat, leg.terms().user, leg.use().priority),
                                        options.granted, context_.now()));
}

void ParticipantBridge::on_close(Leg& leg) {
  note_talker({});
  if (talking_ && &talking_->leg == &leg) {
    talking_ = nullptr;
    give_back();
    uplink_.interrupt(legs_.size() > 1);
  }
  const auto gone = seats_.extract(leg.id());
  if (gone.empty() || !is_talking(leg.id())) return;
  for (auto& [id, seat] : seats_) {
    if (!seat.duplicate || seat.talker != gone.mapped().talker) continue;
    // The radios hear the rest on this one.
    seat.duplicate = false;
    listening_ = id;
    return;
  }
  downlink_.end("the call ended");
}

FloorParticipant::Claim ParticipantBridge::claim_of(const Seat& seat, const McpttId& user,
                                                    Priority rank) const {
  // What pre-empts is the server's policy, so a call for help asks for all that it may.
  const auto& options = seat.leg.terms().theirs.floor.value().options;
  const std::uint8_t top = options.priority.value_or(0);
  const auto priority = static_cast<std::uint8_t>(top * static_cast<unsigned>(rank) / 2);
  return {
      user.str(), priority,
      mcptt::floor_indicator(std::max(rank, priority_), options.queueing, broadcast_.has_value())};
}

void ParticipantBridge::ask(const Transmission& transmission) {
  const Time now = context_.now();
  // TS 24.380 6.2.4.3.3. A call for help asks all the same, and the server decides.
  const auto heard = seats_.find(listening_);
  if (transmission.priority == Priority::normal && downlink_.live() && heard != seats_.end() &&
      !heard->second.may_request) {
    return uplink_.lost("may only listen");
  }
  talking_ = &seats_.rbegin()->second;
  for (auto& [id, seat] : seats_) {
    if (!std::exchange(seat.unclaimed_until, std::nullopt)) continue;
    if (seat.leg.terms().user == transmission.user && seat.floor.state() != State::no_permission) {
      talking_ = &seat;
    } else {
      act(seat, seat.floor.release(now));
    }
  }
  last_talker_ = transmission.user;
  echo_until_ = Time::max();
  coder_.emplace(context_);

  Seat& seat = *talking_;
  if (!seat.leg.has_floor_control() || seat.floor.state() == State::has_permission) {
    return uplink_.granted();
  }
  next_claim_ = claim_of(seat, transmission.user, transmission.priority);
  if (seat.floor.state() != State::no_permission && seat.floor.state() != State::pending_release) {
    next_claim_.reset();
  }
  act(seat, {});
}

void ParticipantBridge::give_back() {
  Seat* const seat = std::exchange(talking_, nullptr);
  note_talker({});
  coder_.reset();
  next_claim_.reset();
  echo_until_ = context_.now() + context_.settings.timers.talker_silence;
  if (seat && seat->leg.has_floor_control()) act(*seat, seat->floor.release(context_.now()));
}

void ParticipantBridge::speak(const radio::Pcm& pcm) {
  note_traffic();
  if (!talking_ || !coder_) return;
  note_speech_of(last_talker_);
  coder_->send(pcm, std::array{&talking_->leg});
}

void ParticipantBridge::note_speech_of(const McpttId& user) {
  note_talker(user);
  silent_from_ = context_.now() + context_.settings.timers.talker_silence;
  if (!silence_.running()) watch_for_silence();
}

void ParticipantBridge::watch_for_silence() {
  if (context_.now() >= silent_from_) return note_talker({});
  silence_.start_at(silent_from_, [this] { watch_for_silence(); });
}

void ParticipantBridge::on_floor(Leg& leg, const mcptt::FloorMessage& message) {
  Seat& seat = seats_.at(leg.id());
  act(seat, seat.floor.receive(message, context_.now()));
}

void ParticipantBridge::act(Seat& seat, const FloorParticipant::Outputs& outputs) {
  const Overloaded perform{[&](const mcptt::FloorMessage& message) { seat.leg.send(message); },
                           [&](const FloorParticipant::Granted& granted) {
                             if (granted.ssrc) seat.leg.use_ssrc(*granted.ssrc);
                             on_idle(seat);
                             if (&seat == talking_) uplink_.granted();
                           },
                           [&](const FloorParticipant::Lost& lost) {
                             if (&seat != talking_) return;
                             talking_ = nullptr;
                             echo_until_ = context_.now();
                             uplink_.lost(lost.why);
                           },
                           [&](const FloorParticipant::Taken& taken) {
                             seat.may_request = taken.may_request;
                             on_taken(seat, user_in(taken.user));
                           },
                           [&](const FloorParticipant::Idle&) { on_idle(seat); }};
  for (const auto& output : outputs) std::visit(perform, output);

  if (&seat == talking_ && next_claim_ && seat.floor.state() == State::no_permission) {
    return act(seat, seat.floor.request(*std::exchange(next_claim_, std::nullopt), context_.now()));
  }
  std::optional<Time> due;
  for (const auto& [id, each] : seats_) {
    keep_earliest(due, each.floor.deadline());
    keep_earliest(due, each.unclaimed_until);
  }
  timer_.stop();
  if (due) timer_.start_at(*due, [this] { expire(); });
}

void ParticipantBridge::expire() {
  const Time now = context_.now();
  for (auto& [id, seat] : seats_) {
    if (seat.unclaimed_until && *seat.unclaimed_until <= now) {
      seat.unclaimed_until.reset();
      act(seat, seat.floor.release(now));
    }
    const auto deadline = seat.floor.deadline();
    const bool asking = seat.floor.state() == State::pending_request;
    act(seat, deadline && *deadline <= now ? seat.floor.expire(now) : FloorParticipant::Outputs());
    if (asking && deadline <= now) context_.signal(group_.channel, sign::Unanswered{});
  }
}

void ParticipantBridge::on_taken(Seat& seat, const McpttId& user) {
  const bool carried_on = is_talking(seat.leg.id()) && (seat.talker == user || seat.talker.empty());
  const auto heard = seats_.find(listening_);
  const bool heard_elsewhere = heard != seats_.end() && &heard->second != &seat &&
                               downlink_.live() && heard->second.talker == user;
  const bool echo = !user.empty() && user == last_talker_ && context_.now() < echo_until_;
  seat.talker = user;
  seat.duplicate = echo || heard_elsewhere;
  if (seat.duplicate && is_talking(seat.leg.id())) downlink_.end("released");
  if (seat.duplicate) return;
  if (carried_on) return downlink_.identify(user);
  listening_ = seat.leg.id();
  downlink_.begin(user, priority_);
}

void ParticipantBridge::on_idle(Seat& seat) {
  if (is_talking(seat.leg.id())) {
    note_talker({});
    downlink_.end("released");
  }
  if (!seat.talker.empty() || listening_ == seat.leg.id()) {
    seat.quiet_until = context_.now() + trailing_time;
  }
  seat.talker = {};
  seat.duplicate = false;
  seat.may_request = true;
}

void ParticipantBridge::on_speech(Leg& leg, const Leg::Heard& heard) {
  Seat& seat = seats_.at(leg.id());
  if (seat.duplicate) return;
  const bool we_talk = talking_ && talking_->floor.state() == State::has_permission;
  // The Floor Taken was lost, the talker paused for longer than T1, or there is no floor control.
  if (!downlink_.live() && !we_talk && context_.now() >= seat.quiet_until) {
    listening_ = leg.id();
    downlink_.begin(seat.talker, priority_);
  }
  if (is_talking(leg.id())) note_speech_of(seat.talker);
  if (listening_ == leg.id()) downlink_.put(heard);
}

}  // namespace iwf::bridge
