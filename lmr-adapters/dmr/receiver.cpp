#include "lmr-adapters/dmr/receiver.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

namespace lmr::dmr {
namespace {

constexpr std::size_t most_calls = 64;
/// How long a stream is remembered, so that its stragglers start nothing, and so that it is still
/// an emergency when it comes back from a fade.
constexpr Duration call_memory = 10s;
/// A stream that outlasts our own by this much was no echo after all.
constexpr Duration longest_echo = 3s;

bool same_talker(const Stream& one, const Stream& other) {
  return one.radio == other.radio && one.path == other.path;
}

/// Where the radio keyed up, which may be a talkgroup that stands for another.
std::string place_of(const Stream& stream) {
  return (stream.is_private ? stream.path : Path{stream.destination}).text();
}

}  // namespace

void Receiver::receive(const Traffic& traffic) {
  Call* const call = call_of(traffic);
  if (call == nullptr) return;
  const bool first = call->began == context_.now;
  const bool was_terminated = call->terminated;
  const std::uint32_t known_as = call->radio;
  const Path known_on = call->path;
  call->take(traffic, context_.options, context_.now);
  if (call->keyed && call->radio != known_as) {
    // It keyed up with no ID. Its release would come under another, and end nothing.
    context_.tell(known_on, {.kind = LMR_EVENT_RELEASE, .radio = known_as});
    call->keyed = call->signalled = std::nullopt;
  }
  if (first || call->echo) {
    call->echo = outlet_.has_sent_call(call->radio, call->priority != LMR_PRIORITY_NORMAL,
                                       first ? echo_time : longest_echo);
  }

  // The same call may be on its way under another stream ID. What either says holds for both.
  const auto is_twin = [&](const Call& other) {
    return &other != call && !was_terminated && !other.echo && !call->echo &&
           other.live(context_.now) && other.radio == call->radio &&
           other.destination == call->destination && other.is_private == call->is_private;
  };
  for (Call& twin : calls_) {
    // One that has said nothing since this one began may instead be the radio's previous call.
    if (!is_twin(twin) || twin.heard < call->began) continue;
    twin.priority = call->priority = std::max(twin.priority, call->priority);
  }
  const bool carried = !call->signalled || call->keyed;
  step(*call);
  if (!call->terminated || !call->signalled || !carried) return;
  for (Call& twin : calls_) {
    if (!is_twin(twin) || twin.keyed) continue;
    twin.terminated = true;
    twin.signalled = call->signalled;
  }
}

Receiver::Call* Receiver::call_of(const Traffic& traffic) {
  for (auto call = calls_.rbegin(); call != calls_.rend(); ++call) {
    if (!call->owns(traffic)) continue;
    // Some senders use one stream ID for every call.
    const bool anew = traffic.type == DataType::header && context_.now >= call->quiet_at() &&
                      (call->terminated || context_.now >= call->lost_at());
    if (!anew) return &*call;
    break;
  }
  if (calls_.size() >= most_calls) {
    const auto worth = [this](const Call& call) {
      return std::tuple(call.decoding > 0, call.keyed.has_value(), call.live(context_.now),
                        call.priority, call.heard);
    };
    const auto least = std::min_element(
        calls_.begin(), calls_.end(),
        [&](const Call& one, const Call& other) { return worth(one) < worth(other); });
    if (least->decoding > 0) return nullptr;
    release(*least);
    calls_.erase(least);
  }
  return &calls_.emplace_back(traffic, context_.now);
}

void Receiver::step(Call& call) {
  const Time now = context_.now;
  const bool over = call.terminated || now >= call.lost_at();
  const bool known = now >= call.known_at() || call.priority == LMR_PRIORITY_EMERGENCY;
  if (known && !call.echo && call.destination != 0) signal(call);
  if (call.keyed) speak(call);
  if (!over) return;
  call.held.clear();
  if (!call.keyed || call.decoding > 0) return;
  if (!call.terminated) {
    context_.log(LMR_LOG_INFO, "radio {}'s call on {} ended with no terminator", call.radio,
                 place_of(call));
  }
  release(call);
}

void Receiver::signal(Call& call) {
  const bool over = call.terminated || context_.now >= call.lost_at();
  const bool help = call.priority != LMR_PRIORITY_NORMAL;
  const bool news = !call.signalled || call.priority > *call.signalled;
  if (call.is_private && !context_.options.is_ours(call.destination)) {
    if (news) pass_over(call);
    return;
  }
  if (!help && !call.keyed && !call.cancels(context_.options).empty()) {
    // Only at the end is it certain that no emergency bit is coming.
    if (over && news) cancel(call);
    return;
  }
  if (call.keyed) {
    if (call.priority > *call.keyed) key_up(call);
    return;
  }
  // Of a stream that is over, only a call for help is still worth a key-up, or a whole short call.
  if (over && !(news && (help || (!call.held.empty() && !call.noted)))) return;
  if (!news && !call.live(context_.now)) return;
  if (!help && call.radio == 0 && !call.has_lc) return;

  const Call* const rival = rival_of(call);
  if (rival == nullptr) return key_up(call);
  if (same_talker(*rival, call) && over) call.signalled = call.priority;
  if (!std::exchange(call.noted, true) && !same_talker(*rival, call)) {
    context_.log(LMR_LOG_INFO, "radio {} is not heard while radio {} talks on {}", call.radio,
                 rival->radio, call.path.text());
  }
}

/// A private call that is not for the gateway.
void Receiver::pass_over(Call& call) {
  call.signalled = call.priority;
  const bool emergency = call.priority == LMR_PRIORITY_EMERGENCY;
  const bool off = context_.options.private_numbers.empty();
  const std::uint32_t alarming = off ? LMR_LOG_ERROR : LMR_LOG_WARNING;
  context_.log(emergency ? alarming : std::uint32_t{LMR_LOG_INFO},
               "radio {}'s private {}call to {} is not passed on: {}", call.radio,
               emergency ? "emergency " : "", call.destination,
               off ? "only groups are served" : "that number is not in private_numbers");
}

/// The call that keeps this one from the gateway: a copy of it, or another radio that came first.
const Receiver::Call* Receiver::rival_of(const Call& call) const {
  for (const Call& other : calls_) {
    if (!other.keyed || !other.live(context_.now) || other.path != call.path) continue;
    if (other.radio == call.radio ? other.priority >= call.priority
                                  : call.priority == LMR_PRIORITY_NORMAL && !other.unwanted) {
      return &other;
    }
  }
  return nullptr;
}

void Receiver::key_up(Call& call) {
  for (Call& other : calls_) {
    if (&other == &call || !other.keyed || !same_talker(other, call)) continue;
    // Its release would otherwise come later, and end this key-up.
    release(other);
    other.terminated = true;
    other.signalled = other.priority;
  }
  if (call.encrypted && !call.signalled) {
    context_.log(LMR_LOG_WARNING, "radio {}'s call on {} is encrypted, and has no audio",
                 call.radio, place_of(call));
  }
  call.keyed = call.signalled = call.priority;
  call.unwanted = call.settled = false;
  call.ticket = context_.request(call.path, {.kind = LMR_EVENT_PTT,
                                             .radio = call.radio,
                                             .priority = call.priority,
                                             .broadcast = call.broadcast});
}

void Receiver::cancel(Call& call) {
  call.signalled = call.priority;
  const bool overtaken = std::any_of(calls_.begin(), calls_.end(), [&](const Call& other) {
    return other.path == call.path && other.priority != LMR_PRIORITY_NORMAL &&
           other.began >= call.began && !other.echo;
  });
  std::string_view doubt;
  if (overtaken || call.overtaken) doubt = "a call for help began meanwhile";
  // By the time that a stream has timed out, the radio may have sent a new alarm.
  if (!call.terminated) doubt = "its terminator was lost";
  // A master that has missed the header makes up a link control with no emergency bit.
  if (!call.has_header) doubt = "its header was lost";
  if (!doubt.empty()) {
    return context_.log(LMR_LOG_WARNING, "radio {}'s cancel on {} is ignored: {}", call.radio,
                        place_of(call), doubt);
  }
  for (const auto kind : call.cancels(context_.options)) {
    context_.request(call.path, {.kind = kind, .radio = call.radio});
  }
}

/// Where there is no audio, silence goes up, or the gateway would take the floor away.
void Receiver::speak(Call& call) {
  const bool audible = has_vocoder(call) && !call.encrypted;
  const auto pass_on = [this, &call](const Pcm& pcm) {
    --call.decoding;
    if (!call.keyed) return;
    context_.tell(call.path, {.kind = LMR_EVENT_VOICE, .radio = call.radio, .pcm = pcm.data()});
  };
  for (const Ambe& frame : std::exchange(call.held, {})) {
    ++call.decoding;
    audible ? vocoder_.decode(frame, pass_on) : pass_on(Pcm{});
  }
}

/// A chip decodes one stream: the most urgent that the gateway wants, and of equals the oldest.
bool Receiver::has_vocoder(const Call& call) const {
  const auto claim = [](const Call& one) {
    return std::tuple(!one.unwanted, one.priority, Time::max() - one.began, ~one.ticket);
  };
  return std::none_of(calls_.begin(), calls_.end(), [&](const Call& other) {
    return other.keyed && other.live(context_.now) && !other.encrypted &&
           claim(other) > claim(call);
  });
}

void Receiver::release(Call& call) {
  if (!std::exchange(call.keyed, std::nullopt)) return;
  context_.tell(call.path, {.kind = LMR_EVENT_RELEASE, .radio = call.radio});
}

void Receiver::answered(const lmr_indication& indication) {
  for (Call& call : calls_) {
    if (!call.keyed || call.radio != indication.radio) continue;
    if (call.path != Path::of(indication)) continue;
    if (indication.kind == LMR_INDICATION_FLOOR) {
      call.unwanted = indication.on == 0;
    } else if (indication.ticket == call.ticket && indication.on == 0) {
      call.unwanted = true;
    }
  }
}

void Receiver::help_began(Path path) {
  for (Call& call : calls_) call.overtaken = call.overtaken || call.path == path;
}

void Receiver::help_ended(Path path) {
  for (Call& call : calls_) call.settled = call.settled || call.path == path;
}

Time Receiver::advance() {
  const Time now = context_.now;
  Time due = Time::max();
  for (Call& call : calls_) {
    step(call);
    for (const Time when : {call.known_at(), call.quiet_at(), call.lost_at()}) {
      if (when > now) due = std::min(due, when);
    }
  }
  calls_.remove_if(
      [&](const Call& call) { return call.decoding == 0 && now >= call.heard + call_memory; });
  return due;
}

bool Receiver::has_heard(Path path, std::uint32_t priority) const {
  return std::any_of(calls_.begin(), calls_.end(), [&](const Call& call) {
    return call.ticket != 0 && !call.settled && call.path == path && call.priority >= priority;
  });
}

bool Receiver::busy() const {
  return std::any_of(calls_.begin(), calls_.end(), [this](const Call& call) {
    return !call.echo && call.destination != 0 && call.live(context_.now);
  });
}

}  // namespace lmr::dmr
