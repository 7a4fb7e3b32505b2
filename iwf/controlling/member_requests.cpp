// The requests that bring a member up to date.
#include <fmt/core.h>

#include "iwf/controlling/member.hpp"
#include "iwf/role/retry.hpp"

namespace iwf::controlling {
namespace {

using signalling::Response;

/// More would only pile up on a member that does not answer.
constexpr std::size_t most_letters = 8;
/// A member that is switched off stays affiliated, so the retries thin out to this.
constexpr Duration longest_rest = 1min;
constexpr unsigned quick_retries = 10;

bool failed_on_the_way(const Response& response) {
  return response.transient() || response.local || response.status == 481 || response.status == 491;
}

}  // namespace

void Member::advance(bool fresh) {
  if (fresh) {
    failures_ = 0;
    rest_.stop();
  }
  if (!rest_.running()) {
    // If it fails for want of ports, the news goes by MESSAGE all the same.
    if (invite_due_) send_invite();
    if (const auto& due = news.priority()) {
      // TS 24.379 10.1.2.4.1.2 step 5f: whoever has not joined hears of an end by MESSAGE.
      const bool outside = !session_ || (ringing_ && due->after == Priority::normal);
      if (outside || dialog_refused_) {
        dialog_refused_ = false;
        send_message(news.take_priority());
      } else if (session_->idle()) {
        send_reinvite();
      }
    }
    while (letters_.size() < most_letters) {
      const auto ticket = news.take_other();
      if (!ticket) break;
      send_message(*ticket);
    }
  }

  if (!news.priority() || news.priority() == sent_past_ || !session_) {
    patience_.stop();
  } else if (!patience_.running()) {
    patience_.start(host_.services().settings.timers.emergency_wait,
                    [this] { send_past_dialog(); });
  }
  note_presence();
}

/// The dialog cannot carry the news yet, so a MESSAGE does. It stays due for the dialog.
void Member::send_past_dialog() {
  sent_past_ = news.priority();
  if (!sent_past_) return;
  send_message(news.take_priority());
  news.repeat_priority(sent_past_);
}

void Member::send_invite() {
  invite_due_ = false;
  auto session = host_.services().sessions.call(route(), host_.side(), host_.state().priority);
  if (!session) return on_invite_answer(session.error());
  session_ = std::move(*session);
  ringing_ = true;
  attach();

  mcptt::Body body{.info = mcptt::Info{.calling_user = host_.caller()}};
  const State& state = host_.state();
  if (!news.priority() && state.priority != Priority::normal) news.repeat_priority(state.cause);
  if (news.priority()) {
    in_dialog_ = news.take_priority();
    body = news.body_of(**in_dialog_, false);
    if (state.priority == Priority::normal && !body.info->alert) {
      body.info->calling_user = host_.caller();
    }
  }
  if (host_.reporter().broadcast()) body.info->broadcast = true;
  session_->invite(state.priority, addressed(std::move(body), true),
                   [this](const Response& answer) {
                     on_invite_answer(answer);
                     after_event();
                   });
}

void Member::on_invite_answer(const Response& response) {
  ringing_ = false;
  const bool overtaken = std::exchange(overtaken_, false);
  settle(std::exchange(in_dialog_, std::nullopt), response);
  if (session_ && session_->up()) return;
  session_.reset();
  declined_with_ = response.local || response.success() ? 480 : response.status;
  invite_due_ =
      (overtaken || failed_on_the_way(response)) && host_.state().priority != Priority::normal;
}

void Member::send_reinvite() {
  in_dialog_ = news.take_priority();
  session_->invite(host_.state().priority, addressed(news.body_of(**in_dialog_, true), true),
                   [this](const Response& answer) {
                     on_reinvite_answer(answer);
                     after_event();
                   });
}

void Member::on_reinvite_answer(const Response& response) {
  const auto ticket = std::exchange(in_dialog_, std::nullopt);
  if (!ticket || response.success()) return settle(ticket, response);

  if (!session_->up()) {
    if (response.local) doubts_.may_arrive_late(**ticket);
    // An upgrade that finds the dialog dead becomes a new call, unless the member hung up.
    const bool hung_up = response.local && response.status == 481;
    invite_due_ = !hung_up && host_.state().priority != Priority::normal;
    session_.reset();
  } else if (response.transient()) {
    return settle(ticket, response);
  } else {
    dialog_refused_ = response.status != 491;
  }
  news.settle(*ticket, News::Fate::unknown);
}

void Member::send_message(News::Ticket ticket) {
  const auto letter = letters_.insert(letters_.end(), Letter{ticket});
  const Services& services = host_.services();
  letter->transaction = services.stack.send(
      route(),
      {signalling::Method::message, signalling::service_headers(services.settings.controlling_psi),
       addressed(news.body_of(*ticket, false), false)},
      [this, letter](const Response& answer) {
        host_.reporter().concerning(letter->transaction->call_id());
        const auto carried = letter->ticket;
        letters_.erase(letter);
        if (carried->change == sent_past_ && failed_on_the_way(answer)) sent_past_.reset();
        settle(carried, answer);
        after_event();
      });
}

void Member::settle(std::optional<News::Ticket> ticket, const Response& response) {
  using Fate = News::Fate;
  const bool failed = failed_on_the_way(response);
  if (ticket) {
    host_.note_delivery(**ticket, response.success());
    if (response.local) doubts_.may_arrive_late(**ticket);
    news.settle(*ticket, response.success() ? Fate::delivered
                         : failed           ? Fate::unknown
                                            : Fate::refused);
  }
  if (response.success()) {
    failures_ = 0;
    return;
  }
  const bool matters = ticket || host_.state().priority != Priority::normal;
  host_.reporter().log(matters && failures_ == 0 ? Severity::warning : Severity::debug, "member",
                       fmt::format("{} {}: {}", user_->id.str(),
                                   failed ? "was not reached" : "refused", response.describe()));
  if (!failed || !matters || rest_.running()) return;
  const Duration wait = retry_delay(host_.services().settings.timers, ++failures_, response);
  rest_.start(failures_ > quick_retries ? longest_rest : wait, [this] { after_event(); });
}

void Member::confirm(mcptt::Info info) {
  const Services& services = host_.services();
  info.request_uri = Uri(info.calling_user.value_or(user_->id));
  info.calling_group = host_.settings().id;
  const signalling::Request receipt{signalling::Method::message,
                                    signalling::service_headers(services.settings.controlling_psi),
                                    {.info = std::move(info)}};
  services.keeper.then(
      [&stack = services.stack, to = route(), receipt] { stack.send(to, receipt, {}); });
}

mcptt::Body Member::addressed(mcptt::Body body, bool invitation) const {
  const GroupSettings& group = host_.settings();
  if (!body.info) body.info.emplace();
  body.info->request_uri = Uri(user_->id);
  body.info->calling_group = group.id;
  if (invitation) body.info->session_type = session_type_of(group);
  return body;
}

signalling::Route Member::route() const {
  const Settings& all = host_.services().settings;
  return {user_->peer, all.controlling_psi, all.peer(user_->peer).participating_psi};
}

}  // namespace iwf::controlling
