#include "iwf/signalling/session_timer.hpp"

#include <algorithm>

namespace iwf::signalling {
namespace {

using Refresher = SessionExpires::Refresher;

Seconds whole_seconds(Duration span) {
  return std::chrono::ceil<Seconds>(span);
}

}  // namespace

SessionTimer::SessionTimer(Scheduler& scheduler, const Timers& timers,
                           std::function<void()> refresh, std::function<void()> expire)
    : scheduler_(scheduler),
      refresh_(std::move(refresh)),
      expire_(std::move(expire)),
      interval_(whole_seconds(timers.session_interval)),
      refresh_timer_(scheduler),
      expiry_timer_(scheduler) {}

void SessionTimer::ask(Headers& request) const {
  request.supported.timer = true;
  // TS 24.379 10.1.1.2.1.1 step 9 and 6.3.3.1.6 step 5: the refresher is left out.
  request.session_expires = {std::max(interval_, minimum_.value_or(interval_))};
  request.min_session_interval = minimum_;
}

bool SessionTimer::lengthen(const Headers& refusal) {
  const auto wanted = refusal.min_session_interval;
  if (!wanted || *wanted <= std::max(interval_, minimum_.value_or(interval_))) return false;
  minimum_ = wanted;
  return true;
}

void SessionTimer::granted(const Headers& response) {
  // RFC 4028 7.2: with a peer that has no timer we refresh by ourselves, to find a dead dialog.
  const auto expires = response.session_expires.value_or(SessionExpires{interval_});
  start(expires.interval, expires.refresher != Refresher::uas);
}

void SessionTimer::refresh_later() {
  const Duration left = expiry_ - scheduler_.now();
  if (left >= 500ms) refresh_timer_.start(left / 2, refresh_);
}

std::optional<Response> SessionTimer::refuse_if_short(const Request& request,
                                                      const Timers& timers) {
  const Headers& headers = request.headers;
  const Seconds least = whole_seconds(timers.min_session_interval);
  // RFC 4028 9: only a caller that supports timers can mend a 422.
  if (!headers.supported.timer && !headers.required.timer) return std::nullopt;
  if (!headers.session_expires || headers.session_expires->interval >= least) return std::nullopt;
  // An emergency is not refused over a formality.
  if (request.body.info && request.body.info->emergency == true) return std::nullopt;
  return Response{.status = 422, .headers = {.min_session_interval = least}};
}

void SessionTimer::grant(const Headers& request, Refresher preferred, Headers& response) {
  if (request.min_session_interval) minimum_ = std::max(minimum_, request.min_session_interval);
  auto expires = request.session_expires.value_or(
      SessionExpires{std::max(interval_, minimum_.value_or(interval_))});
  const bool supported = request.supported.timer || request.required.timer;
  if (!supported) expires.refresher = Refresher::uas;
  if (expires.refresher == Refresher::unstated) expires.refresher = preferred;

  response.supported.timer = true;
  response.required.timer = supported;
  response.session_expires = expires;
  start(expires.interval, expires.refresher == Refresher::uas);
}

void SessionTimer::start(Seconds interval, bool we_refresh) {
  interval_ = std::max(interval, Seconds(2));
  const Duration span = interval_;
  refresh_timer_.stop();
  if (we_refresh) refresh_timer_.start(span / 2, refresh_);
  // RFC 4028 10: the side that does not refresh sends its BYE a little before the expiry.
  expiry_ = scheduler_.now() + span - (we_refresh ? 0s : std::min<Duration>(32s, span / 3));
  expiry_timer_.start_at(expiry_, expire_);
}

void SessionTimer::stop() {
  refresh_timer_.stop();
  expiry_timer_.stop();
}

}  // namespace iwf::signalling
