#include "iwf/radio/outbox.hpp"

#include <algorithm>
#include <utility>

namespace iwf::radio {

void Outbox::push(Channel channel, Indication indication) {
  Rank rank = ordinary;
  if (std::holds_alternative<Speech>(indication)) rank = speech;
  if (std::holds_alternative<AlertChange>(indication)) rank = vital;
  if (std::holds_alternative<PriorityChange>(indication)) rank = vital;
  if (std::holds_alternative<IncomingCall>(indication)) rank = vital;
  if (const auto* call = std::get_if<CallChange>(&indication); call && !call->active) rank = vital;

  const std::lock_guard lock(mutex_);
  if (closed_) return;
  ranks_[rank].push_back({channel, std::move(indication), pushed_++});
  filled_.notify_one();
  if (size() <= capacity) return;

  auto& lowest =
      *std::find_if(ranks_.begin(), ranks_.end(), [](const auto& items) { return !items.empty(); });
  lowest.pop_front();
  if (!drops_) {
    drops_ = Drops{};
    overflowed_.notify_one();
  }
  ++(&lowest == &ranks_[speech] ? drops_->speech : drops_->others);
}

std::optional<Outbox::Item> Outbox::pop() {
  std::unique_lock lock(mutex_);
  filled_.wait(lock, [&] { return closed_ || size() > 0; });
  std::deque<Item>* oldest = nullptr;
  for (auto& items : ranks_) {
    if (items.empty()) continue;
    if (oldest == nullptr || items.front().order < oldest->front().order) oldest = &items;
  }
  if (oldest == nullptr) return std::nullopt;
  Item item = std::move(oldest->front());
  oldest->pop_front();
  return item;
}

std::optional<Outbox::Drops> Outbox::take_drops(Time not_before) {
  std::unique_lock lock(mutex_);
  overflowed_.wait_until(lock, not_before, [&] { return closed_; });
  overflowed_.wait(lock, [&] { return closed_ || drops_; });
  return std::exchange(drops_, std::nullopt);
}

void Outbox::close() {
  const std::lock_guard lock(mutex_);
  closed_ = true;
  filled_.notify_all();
  overflowed_.notify_all();
}

std::size_t Outbox::clear() {
  const std::lock_guard lock(mutex_);
  const auto count = size();
  for (auto& items : ranks_) items.clear();
  return count;
}

std::size_t Outbox::size() const {
  return ranks_[speech].size() + ranks_[ordinary].size() + ranks_[vital].size();
}

}  // namespace iwf::radio
