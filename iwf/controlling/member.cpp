// A member's place in the call.
#include "iwf/controlling/member.hpp"

namespace iwf::controlling {

Member::Member(Host& host, UserPtr user)
    : host_(host),
      user_(std::move(user)),
      rest_(host.services().scheduler),
      patience_(host.services().scheduler),
      doubts_(
          host.services().scheduler, news, [this]() -> const State& { return host_.state(); },
          [this] { after_event(); }) {}

void Member::invite() {
  overtaken_ = ringing_;
  if (session_) return;
  invite_due_ = true;
  declined_with_ = 0;
}

void Member::adopt(signalling::Sessions::Handle session) {
  drop_session();
  invite_due_ = false;
  session_ = std::move(session);
  attach();
  note_presence();
}

void Member::attach() {
  session_->attach({
      .asked = [this](const signalling::Request& request) { host_.on_reinvite(*this, request); },
      .idle =
          [this] {
            unacknowledged_.clear();
            after_event();
          },
      .ended =
          [this](const std::string& why) {
            if (presence_ == Presence::joined) {
              host_.reporter().concerning(session_->call_id());
              host_.reporter().log(Severity::info, "member", user_->id.str() + " left: " + why);
            }
            drop_session();
            after_event();
          },
      .priority = [this] { return host_.state().priority; },
  });
}

void Member::hang_up() {
  drop_session();
  invite_due_ = false;
  advance();
}

void Member::forget() {
  drop_session();
  invite_due_ = false;
  letters_.clear();
  news.clear();
  sent_past_.reset();
  doubts_.clear();
  rest_.stop();
  advance();
}

void Member::drop_session() {
  session_.reset();
  ringing_ = overtaken_ = dialog_refused_ = false;
  for (const Change& change : std::exchange(unacknowledged_, {})) doubts_.may_be_lost(change);
  if (in_dialog_) doubts_.may_arrive_late(**in_dialog_);
  if (in_dialog_) news.settle(*std::exchange(in_dialog_, std::nullopt), News::Fate::unknown);
}

void Member::answered(const Change& change, bool in_dialog) {
  if (!affiliated) return;
  // A gateway's requests overlap, so that even an answer that arrives may be disregarded.
  if (!user_->speaks_for.empty()) {
    doubts_.may_be_lost(change);
  } else if (in_dialog) {
    unacknowledged_.push_back(change);
  }
  note_behind();
}

/// A restart forgets the doubts, so they count as news that it must send.
void Member::note_behind() {
  const bool behind = !news.empty() || news.under_way() > 0 || !doubts_.empty();
  if (std::exchange(behind_, behind) != behind) host_.count_behind(behind);
}

void Member::note_presence() {
  note_behind();
  Presence now = invite_due_ ? Presence::retrying : Presence::absent;
  if (session_) {
    now = session_->up() ? Presence::joined : ringing_ ? Presence::invited : Presence::calling;
  }
  // Only a first try holds up a caller.
  if (now == Presence::invited && presence_ == Presence::retrying && failures_ > 0) return;
  if (now == presence_) return;
  if (now == Presence::joined) {
    host_.reporter().concerning(session_->call_id());
    host_.reporter().log(Severity::info, "member", user_->id.str() + " joined");
  }
  host_.count(std::exchange(presence_, now), now);
}

void Member::after_event() {
  advance();
  host_.review();
}

}  // namespace iwf::controlling
