#include "iwf/role/pacer.hpp"

#include <algorithm>
#include <utility>

namespace iwf {
namespace {

constexpr std::size_t most_running = 8;
constexpr Duration fast_gap = 25ms;
constexpr Duration slow_gap = 500ms;
constexpr Duration longest_after_failure = 30s;
constexpr Duration longest_after_refusal = 5min;
/// A success that is undone sooner does not start the back-off afresh.
constexpr Duration lasting = 1min;

Duration back_off(unsigned failures, const signalling::Response& cause) {
  const Duration grown =
      std::min<Duration>(1s * (1 << std::min(failures - 1, 10U)),
                         cause.transient() ? longest_after_failure : longest_after_refusal);
  return std::clamp<Duration>(cause.headers.retry_after.value_or(0s), grown, longest_after_refusal);
}

}  // namespace

void Pacer::Turn::ask(Duration delay, Lane lane) {
  stop();
  wait_.start(delay, [this, lane] {
    queue_ = lane == Lane::fast ? &pacer_.fast_ : &pacer_.slow_;
    place_ = queue_->insert(queue_->end(), this);
    pacer_.plan();
  });
}

Duration Pacer::Turn::retry(const signalling::Response& cause) {
  const auto since = std::exchange(succeeded_, std::nullopt);
  if (since && pacer_.scheduler_.now() - *since >= lasting) failures_ = 0;
  const Duration wait = back_off(++failures_, cause);
  ask(wait, Lane::slow);
  return wait;
}

void Pacer::Turn::succeed() {
  stop();
  if (!succeeded_) succeeded_ = pacer_.scheduler_.now();
}

void Pacer::Turn::stop() {
  wait_.stop();
  if (queue_) std::exchange(queue_, nullptr)->erase(place_);
  if (std::exchange(running_, false)) --pacer_.running_;
  pacer_.plan();
}

void Pacer::note(const signalling::Response& response) {
  const int status = response.status;
  const bool unreachable = status == 408 || status == 503 || status == 504;
  const bool unsupported = status == 405 || status == 489 || status == 501;
  const Time now = scheduler_.now();
  if (!unreachable && !unsupported) {
    if (std::exchange(outages_, 0) != 0) free_at_ = now;
  } else if (outages_ == 0 || now >= free_at_ || running_ <= 1) {
    // Requests that were out together count as one failure.
    free_at_ = now + back_off(++outages_, response);
  }
  plan();
}

void Pacer::plan() {
  next_.stop();
  if (running_ >= (outages_ == 0 ? most_running : 1)) return;
  if (!fast_.empty()) {
    next_.start_at(std::max(free_at_, scheduler_.now()), [this] { run(fast_); });
  } else if (!slow_.empty()) {
    next_.start_at(std::max({free_at_, slow_free_at_, scheduler_.now()}), [this] { run(slow_); });
  }
}

void Pacer::run(std::list<Turn*>& queue) {
  Turn& turn = *queue.front();
  queue.pop_front();
  turn.queue_ = nullptr;
  turn.running_ = true;
  ++running_;
  free_at_ = scheduler_.now() + fast_gap;
  if (&queue == &slow_) slow_free_at_ = scheduler_.now() + slow_gap;
  plan();
  turn.action_();
}

}  // namespace iwf
