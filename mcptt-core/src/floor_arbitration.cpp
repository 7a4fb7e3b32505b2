// Who gets the floor, who waits and who must stop. An event changes the holder or the queue, and
// settle() does the rest.

#include <algorithm>
#include <limits>
#include <tuple>

#include "mcptt/floor_server.hpp"

namespace mcptt {

void FloorServer::request(Turn turn, FloorTime now, Outputs& out) {
  // First, since the party's other user may be the one who broadcasts.
  if (turn.claim.barred) return send_deny(turn, FloorMessage::receive_only, out);
  if (holds(turn.party)) {
    Turn& held = hold_->turn;
    const bool same_user = held.claim.user == turn.claim.user;
    if (same_user && !hold_->revoked) {
      // 6.3.4.4.8.
      held.claim = turn.claim;
      if (turn.retries) held.named = turn.named;
      send_granted(now, out);
      return;
    }
    // The party has moved on, though we saw no Floor Release. The new request takes its turn.
    end_hold("released", now, out);
  }
  if (const auto earlier = queued(turn.party); earlier != queue_.end()) {
    if (earlier->claim.user == turn.claim.user) {
      turn.asked = earlier->asked;
      *earlier = std::move(turn);
      return;
    }
    queue_.erase(earlier);
  }
  if (members_.at(turn.party).terms.listens_only) {
    send_deny(turn, FloorMessage::receive_only, out);
  } else if (members_.size() == 1) {
    send_deny(turn, FloorMessage::alone, out);
  } else {
    queue_.push_back(std::move(turn));
  }
}

void FloorServer::release(Party party, const std::string& named, FloorTime now, Outputs& out) {
  // A late Floor Release of the party's previous user must not stop its present one.
  const auto concerns = [&named](const Turn& turn) {
    return named.empty() || turn.named.empty() || named == turn.named;
  };
  if (holds(party)) {
    if (concerns(hold_->turn)) end_hold("released", now, out);
    return;
  }
  if (const auto turn = queued(party); turn != queue_.end() && concerns(*turn)) queue_.erase(turn);
  // 6.3.5.3.7 and 6.3.5.4.5: the party repeats its release until it hears how the floor stands.
  send(party, floor_state(), out);
}

void FloorServer::settle(FloorTime now, Outputs& out) {
  std::erase_if(queue_, [&](const Turn& turn) {
    const bool barred = members_.at(turn.party).terms.listens_only;
    if (barred) send_deny(turn, FloorMessage::receive_only, out);
    return barred;
  });
  std::stable_sort(queue_.begin(), queue_.end(), [](const Turn& a, const Turn& b) {
    return std::tie(b.claim.rank, b.priority, a.asked) <
           std::tie(a.claim.rank, a.priority, b.asked);
  });
  if (const auto cause = reason_to_revoke()) revoke(*cause, now, out);
  if (!hold_ && !queue_.empty()) grant_next(now, out);
  if (!hold_ && announced_taken_) {
    announce(out);
    plan_repeats(timers_.idle_tries, now);
  }
  review_queue(out);
}

void FloorServer::grant_next(FloorTime now, Outputs& out) {
  hold_ = Hold();
  hold_->turn = std::move(queue_.front());
  hold_->silent_at = now + timers_.silence;
  queue_.erase(queue_.begin());
  const Turn& turn = hold_->turn;
  out.emplace_back(Began{turn.party, turn.claim, turn.asked});
  send_granted(now, out);
  announce(out);
  plan_repeats(turn.retries || members_.at(turn.party).terms.local ? 1 : timers_.tries, now);
}

void FloorServer::review_queue(Outputs& out) {
  for (std::size_t index = 0; index < queue_.size();) {
    Turn& turn = queue_[index];
    const bool queues = members_.at(turn.party).terms.queueing || turn.claim.waits;
    const bool may_wait = queues || displaces_holder(turn);
    if (!may_wait || index >= queue_limit) {
      send_deny(turn, may_wait ? FloorMessage::queue_full : FloorMessage::floor_taken, out);
      queue_.erase(queue_.begin() + static_cast<std::ptrdiff_t>(index));
      continue;
    }
    turn.retries = false;
    ++index;
    if (queues && turn.told != index) send_position(turn.party, out);
  }
}

void FloorServer::revoke(FloorMessage::RevokeCause cause, FloorTime now, Outputs& out) {
  hold_->revoked = cause;
  send_revoke(hold_->turn.party, cause, out);
  if (members_.at(hold_->turn.party).terms.local || timers_.grace.count() <= 0) {
    end_hold("released", now, out);
    return;
  }
  hold_->limit_at.reset();
  hold_->grace_ends = now + timers_.grace;
  plan_repeats(std::numeric_limits<unsigned>::max(), now);
}

void FloorServer::end_hold(const char* why, FloorTime now, Outputs& out) {
  // However a revoked talker stops, the revoke is the reason.
  if (hold_->revoked == FloorMessage::too_long) why = "talked too long";
  if (hold_->revoked == FloorMessage::pre_empted) why = "pre-empted";
  if (hold_->revoked == FloorMessage::no_permission) why = "left";
  // Speech has its own port, so its last packets may come after the Floor Release.
  members_.at(hold_->turn.party).excused_until = now + timers_.repeat;
  out.emplace_back(Ended{hold_->turn.party, why});
  hold_.reset();
  repeat_at_.reset();
}

std::optional<FloorMessage::RevokeCause> FloorServer::reason_to_revoke() const {
  if (!hold_ || hold_->revoked) return std::nullopt;
  if (members_.at(hold_->turn.party).terms.listens_only) return FloorMessage::no_permission;
  const Priority rank = hold_->turn.claim.rank;
  const Priority waiting = queue_.empty() ? Priority::normal : queue_.front().claim.rank;
  if (waiting > rank) return FloorMessage::pre_empted;
  // A call for help is cut short only for another one.
  if (hold_->overdue && (rank != Priority::emergency || waiting == Priority::emergency)) {
    return FloorMessage::too_long;
  }
  return std::nullopt;
}

bool FloorServer::displaces_holder(const Turn& turn) const {
  // Without the second case, a stuck key in emergency would shut out all who cannot queue.
  return turn.claim.rank > hold_->turn.claim.rank ||
         (turn.claim.rank == Priority::emergency && (hold_->overdue || hold_->revoked));
}

std::vector<FloorServer::Turn>::iterator FloorServer::queued(Party party) {
  return std::find_if(queue_.begin(), queue_.end(),
                      [party](const Turn& turn) { return turn.party == party; });
}

}  // namespace mcptt
