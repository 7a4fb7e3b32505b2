#include "mcptt/floor_participant.hpp"

#include <algorithm>

#include "mcptt/text.hpp"

namespace mcptt {

namespace {

/// 8.2.6.2.
const char* deny_reason(std::uint16_t cause) {
  switch (cause) {
    case FloorMessage::floor_taken: return "another user has the floor";
    case 2: return "error in the floor server";
    case FloorMessage::alone: return "nobody else is in the call";
    case 4: return "asked again too soon";
    case FloorMessage::receive_only: return "may only listen";
    case 6: return "no resources";
    case FloorMessage::queue_full: return "the queue is full";
    default: return "denied";
  }
}

/// 8.2.10.2.
const char* revoke_reason(std::uint16_t cause) {
  switch (cause) {
    case 1: return "nobody else is in the call";
    case FloorMessage::too_long: return "talked too long";
    case FloorMessage::no_permission: return "no permission to talk";
    case FloorMessage::pre_empted: return "pre-empted";
    case 6: return "no resources";
    default: return "revoked";
  }
}

FloorParticipant::Lost lost_because(std::string reason, const FloorMessage& message) {
  if (!message.cause_text.empty()) reason += ": " + text::printable(message.cause_text);
  return {std::move(reason)};
}

}  // namespace

std::optional<FloorTime> FloorParticipant::deadline() const {
  return due_;
}

FloorParticipant::Outputs FloorParticipant::start_implicitly(const Claim& claim, bool granted,
                                                             FloorTime now) {
  Outputs out;
  adopt(claim);
  enter(State::pending_request);
  if (granted) {
    on_granted({}, out);
  } else {
    // 6.2.4.2.2. The INVITE is not counted: a server may have passed over its request.
    due_ = now + timers_.repeat;
  }
  return out;
}

FloorParticipant::Outputs FloorParticipant::request(const Claim& claim, FloorTime now) {
  Outputs out;
  adopt(claim);
  start(State::pending_request, now, out);
  return out;
}

FloorParticipant::Outputs FloorParticipant::release(FloorTime now) {
  Outputs out;
  if (state_ != State::no_permission && state_ != State::pending_release) {
    start(State::pending_release, now, out);
  }
  return out;
}

FloorParticipant::Outputs FloorParticipant::receive(const FloorMessage& message, FloorTime now) {
  using Kind = FloorMessage::Kind;
  Outputs out;
  if (message.wants_ack) {
    FloorMessage ack;
    ack.kind = Kind::ack;
    ack.source = 0;  // 8.2.3.12: the floor participant
    ack.acknowledged = message.kind;
    out.emplace_back(std::move(ack));
  }
  switch (message.kind) {
    case Kind::granted: on_granted(message, out); break;
    case Kind::taken: on_taken(message, now, out); break;
    case Kind::idle: on_idle(message, now, out); break;
    case Kind::deny: on_deny(message, out); break;
    case Kind::revoke: on_revoke(message, now, out); break;
    case Kind::queue_position: on_queue_position(message, now, out); break;
    default: break;
  }
  return out;
}

FloorParticipant::Outputs FloorParticipant::expire(FloorTime now) {
  Outputs out;
  if (!due_ || now < *due_) return out;
  if (sent_ < allowed_tries()) {
    transmit(now, out);
    return out;
  }
  if (state_ != State::pending_release) {
    // Only the answers may have been lost, and the server may still keep a place for us.
    out.emplace_back(compose(FloorMessage::Kind::release));
    out.emplace_back(Lost{overtaken_at_ ? deny_reason(FloorMessage::floor_taken)
                                        : "no answer from the floor server"});
  }
  enter(State::no_permission);
  return out;
}

void FloorParticipant::on_granted(const FloorMessage& message, Outputs& out) {
  if (state_ == State::no_permission || state_ == State::pending_release) {
    // Nobody here wants it, and the group would otherwise wait for T1.
    FloorMessage release = compose(FloorMessage::Kind::release);
    if (answers_earlier_claim(message)) release.user = message.user;
    out.emplace_back(std::move(release));
    return;
  }
  if (answers_earlier_claim(message)) return;
  if (state_ != State::has_permission) {
    end_talker(out);
    out.emplace_back(Granted{message.talker_ssrc});
  }
  enter(State::has_permission);
}

void FloorParticipant::on_taken(const FloorMessage& message, FloorTime now, Outputs& out) {
  // Some servers tell the talker too.
  const bool ours = !claim_.user.empty() && message.granted_party == claim_.user;
  if (ours && state_ != State::no_permission) return;
  if (state_ == State::pending_release) enter(State::no_permission);
  if (!note(message, now)) return;
  if (state_ == State::has_permission) {
    enter(State::no_permission);
    out.emplace_back(Lost{revoke_reason(FloorMessage::pre_empted)});
  }
  // 6.2.4.4.11 ends a normal request here. But this message may only have crossed the request,
  // and a radio cannot be asked to say it again, so we wait for the server's answer.
  if (state_ == State::pending_request && !overtaken_at_) overtaken_at_ = sent_;
  other_talks_ = true;
  out.emplace_back(Taken{message.granted_party, message.may_request.value_or(true)});
}

void FloorParticipant::on_idle(const FloorMessage& message, FloorTime now, Outputs& out) {
  if (state_ == State::pending_release) enter(State::no_permission);
  if (!note(message, now)) return;
  end_talker(out);
  overtaken_at_.reset();
  // An idle floor has neither a queue nor a holder. If the message is merely late, asking again
  // does no harm (6.3.4.4.8).
  if (state_ == State::queued) start(State::pending_request, now, out);
  if (state_ == State::has_permission) {
    in_doubt_ = true;
    out.emplace_back(compose(FloorMessage::Kind::request));
  }
}

void FloorParticipant::on_deny(const FloorMessage& message, Outputs& out) {
  const bool asking = state_ == State::pending_request || state_ == State::queued || in_doubt_;
  if (!asking || answers_earlier_claim(message)) return;
  enter(State::no_permission);
  out.emplace_back(lost_because(deny_reason(message.cause.value_or(0)), message));
}

void FloorParticipant::on_revoke(const FloorMessage& message, FloorTime now, Outputs& out) {
  // It concerns earlier speech, and a Floor Release would withdraw the request.
  if (state_ == State::pending_request || state_ == State::queued) return;
  if (state_ != State::has_permission) {
    out.emplace_back(compose(FloorMessage::Kind::release));
    return;
  }
  start(State::pending_release, now, out);
  out.emplace_back(lost_because(revoke_reason(message.cause.value_or(0)), message));
}

void FloorParticipant::on_queue_position(const FloorMessage& message, FloorTime now, Outputs& out) {
  if (answers_earlier_claim(message)) return;
  if (message.queue && message.queue->position == FloorMessage::QueuePlace::not_queued) {
    if (state_ == State::queued) start(State::pending_request, now, out);
  } else if (state_ == State::pending_request || state_ == State::queued) {
    // Asking now and then is how we learn of a lost grant or a server that has gone.
    enter(State::queued);
    due_ = now + timers_.silence;
  } else if (in_doubt_) {
    start(State::pending_release, now, out);
    out.emplace_back(Lost{deny_reason(FloorMessage::floor_taken)});
  }
}

void FloorParticipant::adopt(const Claim& claim) {
  if (claim.user != claim_.user) earlier_user_ = claim_.user;
  claim_ = claim;
}

void FloorParticipant::enter(State state) {
  state_ = state;
  due_.reset();
  sent_ = 0;
  overtaken_at_.reset();
  in_doubt_ = false;
}

void FloorParticipant::start(State state, FloorTime now, Outputs& out) {
  enter(state);
  transmit(now, out);
}

void FloorParticipant::transmit(FloorTime now, Outputs& out) {
  auto kind = FloorMessage::Kind::request;
  if (state_ == State::queued) kind = FloorMessage::Kind::queue_position_request;
  if (state_ == State::pending_release) kind = FloorMessage::Kind::release;
  out.emplace_back(compose(kind));
  ++sent_;
  due_ = now + timers_.repeat;
}

void FloorParticipant::end_talker(Outputs& out) {
  if (other_talks_) out.emplace_back(Idle{});
  other_talks_ = false;
}

bool FloorParticipant::note(const FloorMessage& message, FloorTime now) {
  if (news_) {
    const bool numbered = message.sequence && news_->sequence;
    // Numbers order only messages that come close together, so a server that counts afresh is
    // not ignored for long.
    if (numbered && now - news_->at < timers_.repeat &&
        static_cast<std::int16_t>(*message.sequence - *news_->sequence) < 0) {
      return false;
    }
    const bool same = message.kind == news_->kind && message.granted_party == news_->user &&
                      message.sequence == news_->sequence;
    const bool granted_since = message.kind == FloorMessage::Kind::taken && !other_talks_;
    if (same && now - news_->at < timers_.silence && (numbered || !granted_since)) return false;
  }
  news_ = News{message.kind, message.granted_party, message.sequence, now};
  return true;
}

bool FloorParticipant::answers_earlier_claim(const FloorMessage& message) const {
  return !message.user.empty() && message.user == earlier_user_;
}

bool FloorParticipant::urgent() const {
  return indicated_priority(claim_.indicator) != Priority::normal;
}

unsigned FloorParticipant::allowed_tries() const {
  if (state_ != State::pending_request) return timers_.tries;
  // Without queueing, a server says nothing while the talker that we pre-empt has its grace.
  if (urgent() && other_talks_ && timers_.repeat.count() > 0) {
    return timers_.tries + static_cast<unsigned>(timers_.grace / timers_.repeat);
  }
  return overtaken_at_ ? std::min(timers_.tries, *overtaken_at_ + 1) : timers_.tries;
}

FloorMessage FloorParticipant::compose(FloorMessage::Kind kind) const {
  FloorMessage message;
  message.kind = kind;
  message.user = claim_.user;
  if (kind == FloorMessage::Kind::request) message.priority = claim_.priority;
  if (kind != FloorMessage::Kind::queue_position_request && claim_.indicator != 0) {
    message.indicator = claim_.indicator;
  }
  return message;
}

}  // namespace mcptt
