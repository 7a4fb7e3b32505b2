#include "iwf/media/lane.hpp"

#include <pthread.h>

#include "iwf/loop/guarded.hpp"
#include "iwf/media/leg_sockets.hpp"

namespace iwf::media {

Lane::Lane(Settings settings, const Outlets& outlets, bridge::Counters& counters)
    : outlets_(outlets),
      counters_(counters),
      settings_(std::move(settings)),
      context_{
          settings_, loop_.scheduler(), outlets.radios,       *this,
          counters,  outlets.on_sign,   outlets.signals_open, std::mt19937(std::random_device()())},
      bridges_(context_),
      thread_([this] {
        pthread_setname_np(pthread_self(), "media");
        run_guarded(loop_, *this);
        legs_.clear();
        bridges_.shut_down();
      }) {}

Lane::~Lane() {
  stop();
}

void Lane::stop() {
  if (!thread_.joinable()) return;
  post([this] { loop_.stop(); });
  thread_.join();
}

void Lane::post(std::function<void()> work) {
  std::unique_lock lock(mutex_);
  const bool first = posted_.empty();
  posted_.push_back(std::move(work));
  lock.unlock();
  if (first) loop_.post([this] { take_one(); });
}

/// One at a time, so that floor control and relayed speech never wait behind a queue of encoding.
void Lane::take_one() {
  std::unique_lock lock(mutex_);
  const auto work = std::move(posted_.front());
  posted_.pop_front();
  const bool more = !posted_.empty();
  lock.unlock();
  if (more) loop_.post([this] { take_one(); });
  work();
}

bool Lane::on_radio(radio::Channel channel, const radio::Input& input) {
  // About a third of a second's encoding, and some seconds'.
  constexpr std::size_t most_ordinary = 2048;
  constexpr std::size_t most_urgent = 32'768;
  const auto* const key_up = std::get_if<radio::Request>(&input);
  const bool helps = key_up && key_up->priority != Priority::normal;
  const bool speech = std::holds_alternative<radio::Voice>(input);
  if (helps || inputs_waiting_ >= most_ordinary) {
    const std::lock_guard lock(mutex_);
    if (helps && bridges_.has(channel)) urgent_.insert(channel);
    const bool ordinary = (key_up || speech) && !helps && !urgent_.contains(channel);
    if (ordinary || inputs_waiting_ >= most_urgent) {
      if (speech) counters_.add(bridge::Counter::frames_dropped);
      // A call for help is signalled even if its speech has no room.
      return helps;
    }
  }
  ++inputs_waiting_;
  post([this, input] {
    --inputs_waiting_;
    bridges_.on_radio(input);
  });
  return true;
}

void Lane::cue(radio::Channel channel, Cue cue) {
  if (const auto* const call = std::get_if<cue::CallPriority>(&cue)) {
    const std::lock_guard lock(mutex_);
    urgent_.erase(channel);
    if (call->priority != Priority::normal) urgent_.insert(channel);
  }
  post([this, channel, cue = std::move(cue)] {
    if (bridge::Bridge* const bridge = bridges_.at(channel)) bridge->on_cue(cue);
  });
}

void Lane::follow_settings(Settings settings) {
  post([this, next = std::move(settings)]() mutable {
    settings_ = std::move(next);
    const std::lock_guard lock(mutex_);
    bridges_.follow_settings();
  });
}

void Lane::open(bridge::LegId id, const signalling::MediaUse& use,
                std::array<Descriptor, 3> sockets,
                const std::optional<std::vector<std::string>>& latch) {
  // Shared only because a std::function must be copyable.
  post([this, id, use, &latch,
        shared = std::make_shared<std::array<Descriptor, 3>>(std::move(sockets))] {
    const LegSockets::Surroundings around{loop_, bridges_.for_dialog(use), counters_, latch,
                                          outlets_.tap};
    legs_[id] = std::make_unique<LegSockets>(around, id, use, std::move(*shared));
  });
}

void Lane::connect(bridge::LegId id, const signalling::MediaTerms& terms) {
  post([this, id, terms] { legs_.at(id)->connect(terms); });
}

void Lane::close(bridge::LegId id) {
  post([this, id] { legs_.erase(id); });
}

}  // namespace iwf::media
