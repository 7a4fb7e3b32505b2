#include "iwf/daemon/inbox.hpp"

#include <algorithm>

namespace iwf {

bool Inbox::push(radio::Input input) {
  const auto* const request = std::get_if<radio::Request>(&input);
  const bool ordinary =
      request && request->action == radio::Action::ptt && request->priority == Priority::normal;
  std::unique_lock lock(mutex_);
  if (ordinary && ordinary_.size() >= most_ordinary) return false;
  if (!ordinary) room_.wait(lock, [this] { return closed_ || urgent_.size() < most_urgent; });
  if (!ordinary && request && request->channel.is_private()) promote(request->channel);
  (ordinary ? ordinary_ : urgent_).push_back(std::move(input));
  if (!std::exchange(drain_posted_, true)) loop_.post([this] { drain(); });
  return true;
}

/// On a private line the order matters: a hang-up must not pass the key-up that began its call.
void Inbox::promote(radio::Channel line) {
  const auto own = std::stable_partition(
      ordinary_.begin(), ordinary_.end(),
      [&](const auto& input) { return std::get<radio::Request>(input).channel != line; });
  urgent_.insert(urgent_.end(), own, ordinary_.end());
  ordinary_.erase(own, ordinary_.end());
}

void Inbox::close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  room_.notify_all();
}

/// One at a time, so that SIP gets its turn between them.
void Inbox::drain() {
  std::unique_lock lock(mutex_);
  auto& lane = urgent_.empty() ? ordinary_ : urgent_;
  const radio::Input input = std::move(lane.front());
  lane.pop_front();
  drain_posted_ = !urgent_.empty() || !ordinary_.empty();
  if (drain_posted_) loop_.post([this] { drain(); });
  lock.unlock();
  room_.notify_one();
  deliver_(input);
}

}  // namespace iwf
