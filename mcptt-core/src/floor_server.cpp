// The floor server's events, timers and messages.

#include "mcptt/floor_server.hpp"

#include <algorithm>
#include <limits>
#include <utility>

namespace mcptt {

namespace {

FloorMessage floor_message_of(FloorMessage::Kind kind) {
  FloorMessage message;
  message.kind = kind;
  return message;
}

}  // namespace

FloorServer::FloorServer(const FloorTimers& timers, std::uint32_t ssrc)
    : timers_(timers), ssrc_(ssrc) {}

std::optional<FloorTime> FloorServer::deadline() const {
  if (!hold_) return repeat_at_;
  FloorTime first = hold_->silent_at;
  for (const auto& other : {hold_->limit_at, hold_->grace_ends, repeat_at_}) {
    if (other) first = std::min(first, *other);
  }
  return first;
}

std::optional<FloorServer::Party> FloorServer::holder() const {
  if (!hold_) return std::nullopt;
  return hold_->turn.party;
}

FloorMessage FloorServer::taken_by(const std::string& user) {
  // Whatever the latecomer is told next must have a later number.
  if (hold_) hold_->sequence.reset();
  FloorMessage message = floor_message_of(FloorMessage::Kind::taken);
  message.granted_party = user;
  message.may_request = !broadcast_;
  message.sequence = ++sequence_;
  message.indicator = floor_indicator(priority_, false, broadcast_);
  message.talker_ssrc = ssrc_;
  return message;
}

FloorServer::Outputs FloorServer::set_call(Priority priority, bool broadcast) {
  Outputs out;
  priority_ = priority;
  if (std::exchange(broadcast_, broadcast) && !broadcast && hold_) {
    hold_->sequence.reset();
    announce(out);
  }
  return out;
}

FloorServer::Outputs FloorServer::set_rank(const std::string& user, Priority rank, FloorTime now) {
  Outputs out;
  if (hold_ && hold_->turn.claim.user == user) hold_->turn.claim.rank = rank;
  for (Turn& turn : queue_) {
    if (turn.claim.user == user) turn.claim.rank = rank;
  }
  settle(now, out);
  return out;
}

FloorServer::Outputs FloorServer::join(Party party, const Terms& terms,
                                       const std::optional<Claim>& implicit, FloorTime now) {
  Outputs out;
  const bool is_new = !members_.contains(party);
  members_[party].terms = terms;
  const bool was_taken = hold_.has_value();
  if (is_new && was_taken) send(party, floor_state(), out);
  if (implicit) {
    Turn turn;
    turn.party = party;
    turn.claim = *implicit;
    turn.asked = now;
    request(std::move(turn), now, out);
  }
  settle(now, out);
  if (is_new && !was_taken && !hold_) send(party, floor_state(), out);
  return out;
}

FloorServer::Outputs FloorServer::leave(Party party, FloorTime now) {
  Outputs out;
  if (holds(party)) end_hold("left", now, out);
  if (const auto turn = queued(party); turn != queue_.end()) queue_.erase(turn);
  members_.erase(party);
  settle(now, out);
  return out;
}

FloorServer::Outputs FloorServer::receive(Party party, const FloorMessage& message,
                                          const Claim& claim, FloorTime now) {
  using Kind = FloorMessage::Kind;
  Outputs out;
  const auto member = members_.find(party);
  if (member == members_.end() || message.kind == Kind::ack) return out;
  member->second.track = message.track;
  if (message.wants_ack) {
    FloorMessage ack = floor_message_of(Kind::ack);
    ack.source = 2;  // 8.2.3.12: the controlling function
    ack.acknowledged = message.kind;
    send(party, std::move(ack), out);
  }
  if (message.kind == Kind::request) {
    const auto priority = std::min(message.priority.value_or(0), member->second.terms.top_priority);
    request({party, claim, now, priority, message.user, true}, now, out);
  } else if (message.kind == Kind::release) {
    release(party, message.user, now, out);
  } else if (message.kind == Kind::queue_position_request) {
    // A holder that asks has missed its grant.
    if (holds(party) && !hold_->revoked) {
      send_granted(now, out);
    } else {
      send_position(party, out);
    }
  }
  settle(now, out);
  return out;
}

FloorServer::Outputs FloorServer::heard(Party party, FloorTime now) {
  Outputs out;
  if (holds(party)) {
    hold_->silent_at = now + timers_.silence;
    if (hold_->revoked) return out;
    repeat_at_.reset();
    if (!hold_->limit_at && !hold_->overdue && timers_.talk_limit.count() > 0) {
      hold_->limit_at = now + timers_.talk_limit;
    }
    return out;
  }
  // 6.3.5.4.6. The speech itself drives the repeats, so they stop when it does.
  const auto member = members_.find(party);
  if (member != members_.end() && !member->second.terms.local &&
      now >= member->second.excused_until) {
    member->second.excused_until = now + timers_.repeat;
    send_revoke(party, FloorMessage::no_permission, out);
  }
  return out;
}

FloorServer::Outputs FloorServer::expire(FloorTime now) {
  Outputs out;
  if (hold_ && now >= std::min(hold_->silent_at, hold_->grace_ends.value_or(FloorTime::max()))) {
    end_hold("silent", now, out);
  } else if (hold_ && hold_->limit_at && now >= *hold_->limit_at) {
    hold_->limit_at.reset();
    hold_->overdue = true;
  }
  settle(now, out);
  if (repeat_at_ && now >= *repeat_at_) repeat(now, out);
  return out;
}

void FloorServer::repeat(FloorTime now, Outputs& out) {
  plan_repeats(repeats_left_, now);
  if (!hold_) {
    const FloorMessage idle = floor_state();
    for (const auto& [party, member] : members_) {
      if (!member.terms.local) send(party, idle, out);
    }
  } else if (hold_->revoked) {
    send_revoke(hold_->turn.party, *hold_->revoked, out);
  } else {
    send_granted(now, out);
  }
}

void FloorServer::plan_repeats(unsigned times, FloorTime now) {
  repeat_at_.reset();
  if (times <= 1) return;
  repeats_left_ = times - 1;
  repeat_at_ = now + timers_.repeat;
}

void FloorServer::send(Party party, FloorMessage message, Outputs& out) const {
  const Member& member = members_.at(party);
  message.track = member.track;
  if (message.kind != FloorMessage::Kind::ack) {
    message.indicator = floor_indicator(priority_, member.terms.queueing, broadcast_);
  }
  if (message.may_request && member.terms.listens_only) message.may_request = false;
  out.emplace_back(Send{party, std::move(message)});
}

void FloorServer::send_granted(FloorTime now, Outputs& out) const {
  constexpr std::int64_t longest = std::numeric_limits<std::uint16_t>::max();
  const auto left = hold_->limit_at ? *hold_->limit_at - now : timers_.talk_limit;
  const std::int64_t seconds = std::chrono::ceil<std::chrono::seconds>(left).count();
  FloorMessage message = floor_message_of(FloorMessage::Kind::granted);
  message.duration = static_cast<std::uint16_t>(
      timers_.talk_limit.count() > 0 ? std::clamp<std::int64_t>(seconds, 1, longest) : longest);
  message.priority = hold_->turn.priority;
  message.user = hold_->turn.named;
  send(hold_->turn.party, std::move(message), out);
}

void FloorServer::send_revoke(Party party, FloorMessage::RevokeCause cause, Outputs& out) const {
  FloorMessage message = floor_message_of(FloorMessage::Kind::revoke);
  message.cause = cause;
  send(party, std::move(message), out);
}

void FloorServer::send_deny(const Turn& turn, FloorMessage::DenyCause cause, Outputs& out) const {
  FloorMessage message = floor_message_of(FloorMessage::Kind::deny);
  message.cause = cause;
  message.user = turn.named;
  send(turn.party, std::move(message), out);
}

void FloorServer::send_position(Party party, Outputs& out) {
  FloorMessage message = floor_message_of(FloorMessage::Kind::queue_position);
  message.queue = FloorMessage::QueuePlace{FloorMessage::QueuePlace::not_queued, 0};
  if (const auto turn = queued(party); turn != queue_.end()) {
    turn->told = static_cast<std::size_t>(turn - queue_.begin()) + 1;
    message.queue = FloorMessage::QueuePlace{static_cast<std::uint8_t>(turn->told), turn->priority};
    message.user = turn->named;
  }
  send(party, std::move(message), out);
}

void FloorServer::announce(Outputs& out) {
  announced_taken_ = hold_.has_value();
  const FloorMessage message = floor_state();
  out.reserve(out.size() + members_.size());
  for (const auto& member : members_) {
    if (!holds(member.first)) send(member.first, message, out);
  }
}

FloorMessage FloorServer::floor_state() {
  if (!hold_) {
    FloorMessage message = floor_message_of(FloorMessage::Kind::idle);
    message.sequence = ++sequence_;
    return message;
  }
  // One transmission keeps one number, so that a party can tell a repeat from a new one.
  const auto earlier = hold_->sequence;
  FloorMessage message = taken_by(hold_->turn.claim.user);
  if (earlier) message.sequence = sequence_ = *earlier;
  hold_->sequence = message.sequence;
  return message;
}

}  // namespace mcptt
