#include "iwf/trace/tracer.hpp"

#include <fmt/core.h>

#include "iwf/status/protocol.hpp"
#include "iwf/trace/dialogs.hpp"
#include "iwf/trace/hep.hpp"
#include "iwf/trace/memory.hpp"
#include "iwf/trace/step_json.hpp"

namespace iwf::trace {
namespace {

constexpr std::size_t live_backlog = std::size_t{6} << 20;
/// The signalling thread reads steps for so long at a time, and then rests for as long.
constexpr Duration reading_turn = 500us;
/// How far before its start a ladder looks for the requests that its first steps belong to.
constexpr Duration ladder_context = 32s;

struct Follower {
  Sieve sieve;
  bool packets = false;
  /// The number of its first step.
  std::uint64_t first = 0;
  std::function<void(const std::string&)> tell;
};

/// The tap only copies and queues. Steps are read later, on the signalling thread.
class Recorder final : public Tracer, Tap, Traces {
 public:
  Recorder(Loop& loop, const Settings& settings, Events& events)
      : loop_(loop), settings_(settings), rest_(loop.scheduler()) {
    if (settings.http) memory_.emplace();
    if (settings.hep) {
      hep_.emplace(*settings.hep, [&loop, &events](Event event) {
        loop.post([&events, event = std::move(event)] { events.publish(event); });
      });
    }
    set_followed(false);
  }

  Tap* tap() override { return this; }
  Traces* traces() override { return this; }
  void on_reload() override { names_.reset(); }

 private:
  /// A step for the followers; or, with none, the count of those that had no room here.
  struct Waiting {
    SharedStep step;
    std::uint64_t number = 0;
    std::size_t dropped = 0;
  };

  void on_input(const radio::Input& input) override {
    std::visit(
        [this](const auto& what) {
          if constexpr (requires { what.channel; }) {
            on_radio(what.channel, what);
          } else {
            on_radio(std::nullopt, what);
          }
        },
        input);
  }

  void on_indication(radio::Channel channel, const radio::Indication& indication) override {
    std::visit([&](const auto& what) { on_radio(channel, what); }, indication);
  }

  template <typename What>
  void on_radio([[maybe_unused]] std::optional<radio::Channel> channel, const What& what) {
    if constexpr (!std::is_same_v<What, radio::Voice> && !std::is_same_v<What, radio::Speech>) {
      if (memory_ || followed_) keep({Clock::now(), channel, what}, memory_.has_value());
    }
  }

  void on_dialog(std::string_view call_id, radio::Channel channel, bool up) override {
    const std::lock_guard lock(mutex_);
    up ? dialogs_.begin(call_id, channel) : dialogs_.end(call_id);
  }

  void on_sip(const SipHead& head, const Copy& copy) override {
    std::unique_lock lock(mutex_);
    const bool remembered = memory_ && memory_->admits(head, Time::clock::now());
    if (!remembered && !followed_ && !hep_) return;
    const auto channel = dialogs_.channel_of(head.call_id);
    lock.unlock();
    SipMessage message{head.outgoing, opens_exchange(head), exchange_of(head),
                       std::string(head.call_id), copy()};
    if (message.packet.bytes.empty()) return;
    auto step = keep({Clock::now(), channel, std::move(message)}, remembered);
    if (hep_) hep_->offer(std::move(step));
  }

  void on_floor(const FloorHead& head, const Copy& copy) override {
    std::unique_lock lock(mutex_);
    const bool remembered = memory_ && memory_->admits(head, Time::clock::now());
    lock.unlock();
    if (!remembered && !followed_) return;
    keep({Clock::now(), head.channel,
          FloorDatagram{head.outgoing, head.ignored, std::string(head.call_id), copy()}},
         remembered);
  }

  SharedStep keep(Step made, bool remembered) {
    auto step = std::make_shared<const Step>(std::move(made));
    const std::lock_guard lock(mutex_);
    if (remembered) memory_->add(step);
    if (!followed_) return step;
    if (waiting_weight_ + step->weight() <= live_backlog) {
      waiting_weight_ += step->weight();
      waiting_.push_back({step, numbered_++});
    } else {
      if (waiting_.empty() || waiting_.back().step) waiting_.emplace_back();
      waiting_.back().number = numbered_++;
      ++waiting_.back().dropped;
    }
    if (!std::exchange(reading_, true)) loop_.post([this] { read_steps(); });
    return step;
  }

  void read_steps() {
    // First, so that an exception does not end the reading for good.
    rest_.start(2 * reading_turn, [this] { read_steps(); });
    std::erase_if(followers_, [](const auto& follower) { return follower.expired(); });
    if (followers_.empty()) set_followed(false);
    const Time until = Time::clock::now() + reading_turn;
    do {
      const auto next = take_waiting();
      if (!next) return rest_.stop();
      for (const auto& weak : followers_) {
        if (const auto follower = weak.lock()) show(*next, *follower);
      }
    } while (Time::clock::now() < until);
    rest_.start(reading_turn, [this] { read_steps(); });
  }

  std::optional<Waiting> take_waiting() {
    const std::lock_guard lock(mutex_);
    reading_ = !waiting_.empty();
    if (!reading_) return std::nullopt;
    Waiting next = std::move(waiting_.front());
    waiting_.pop_front();
    if (next.step) waiting_weight_ -= next.step->weight();
    return next;
  }

  void show(const Waiting& next, Follower& follower) {
    if (next.number < follower.first) return;
    if (!next.step) {
      const auto text = fmt::format(
          "{} steps of any group were dropped here: they came faster than they could be traced",
          next.dropped);
      follower.tell(status::event_line({Severity::warning, "dropped", text}, Clock::now()));
    } else if (const auto subject = follower.sieve.pass(*next.step, names())) {
      follower.tell(json_of(*next.step, *subject, follower.packets) + '\n');
    }
  }

  Result<std::shared_ptr<void>> follow(const TraceFilter& filter,
                                       std::function<void(const std::string&)> tell) override {
    auto sieve = Sieve::make(filter, names());
    if (!sieve) return sieve.error();
    const auto follower =
        std::make_shared<Follower>(Follower{std::move(*sieve), filter.packets, 0, std::move(tell)});
    std::erase_if(followers_, [](const auto& other) { return other.expired(); });
    followers_.push_back(follower);
    const std::lock_guard lock(mutex_);
    follower->first = numbered_;
    set_followed(true);
    return std::shared_ptr<void>(follower);
  }

  Result<std::string> recent(const TraceFilter& filter, WallTime from, WallTime to,
                             std::size_t most) const override {
    if (!memory_) return Error{"steps are remembered only while the wall display is served"};
    auto sieve = Sieve::make(filter, names());
    if (!sieve) return sieve.error();
    std::unique_lock lock(mutex_);
    const auto steps = memory_->between(from - ladder_context, to + 1ms - 1ns);
    lock.unlock();

    std::string rows;
    for (const auto& step : steps) {
      if (most == 0) break;
      const auto subject = sieve->pass(*step, names());
      if (!subject || step->time < from) continue;
      rows.append(rows.empty() ? "" : ",").append(json_of(*step, *subject, filter.packets));
      --most;
    }
    return "[" + rows + "]";
  }

  void set_followed(bool followed) {
    followed_ = followed;
    want_packets(followed || memory_ || hep_);
  }

  const Names& names() const { return names_ ? *names_ : names_.emplace(settings_); }

  // The signalling thread's.
  Loop& loop_;
  const Settings& settings_;
  mutable std::optional<Names> names_;
  std::vector<std::weak_ptr<Follower>> followers_;
  Timer rest_;

  std::atomic<bool> followed_ = false;
  mutable std::mutex mutex_;
  std::optional<Memory> memory_;
  Dialogs dialogs_;
  std::deque<Waiting> waiting_;
  std::size_t waiting_weight_ = 0;
  std::uint64_t numbered_ = 0;
  /// A call of read_steps() is on its way.
  bool reading_ = false;

  std::optional<HepExporter> hep_;
};

}  // namespace

Result<std::unique_ptr<Tracer>> Tracer::start(Loop& loop, const Settings& settings,
                                              Events& events) {
  const auto is_secure = [](const PeerSettings& peer) { return peer.transport == Transport::tls; };
  if (settings.hep && !settings.hep->address.is_loopback() &&
      std::any_of(settings.peers.begin(), settings.peers.end(), is_secure)) {
    events.publish({Severity::warning, "hep",
                    fmt::format("SIP that crosses TLS is copied to {} in clear",
                                settings.hep->address.str())});
  }
  return {std::make_unique<Recorder>(loop, settings, events)};
}

}  // namespace iwf::trace
