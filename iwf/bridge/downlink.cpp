#include "iwf/bridge/downlink.hpp"

namespace iwf::bridge {
namespace {

constexpr std::size_t most_spells = 16;

}  // namespace

Downlink::Downlink(Context& context, const GroupSettings& group)
    : context_(context), group_(group), timer_(context.scheduler) {}

void Downlink::begin(const McpttId& user, Priority priority) {
  end("another talker took the floor");
  for (auto next = spells_.begin(); next != spells_.end();) {
    const auto spell = next++;
    const bool behind = !spell->open() || spell->held.size() > 2 * HeldSpeech::slack;
    const bool outranked = spell->record.priority < priority && behind;
    if (!outranked && (spells_.size() < most_spells || spell->record.priority > priority)) continue;
    spell->record.why = outranked ? "pre-empted" : "too many were waiting";
    finish(spell);
  }
  spells_.emplace_back(Transmission{.user = user, .priority = priority}, context_.hold_frames(),
                       context_.now());
  step();
}

void Downlink::identify(const McpttId& user) {
  if (live()) spells_.back().record.user = user;
}

void Downlink::put(const Leg::Heard& heard) {
  if (spells_.empty()) return context_.counters.add(Counter::frames_dropped, heard.payload.count);
  Spell& spell = spells_.back();
  const Time now = context_.now();
  if (!heard.is_empty()) spell.active = now;
  spell.jitter.put(heard.header, heard.payload.frames(), now);
  spell.arrivals.put(heard, now);
  step();
}

void Downlink::end(const std::string& why) {
  if (!live()) return;
  Spell& spell = spells_.back();
  spell.ended = true;
  spell.record.why = why;
  spell.jitter.finish(context_.now());
  timer_.start(0s, [this] { step(); });
}

void Downlink::cut_off(const std::string& why) {
  timer_.stop();
  while (!spells_.empty()) {
    spells_.front().record.why = why;
    finish(spells_.begin());
  }
}

void Downlink::channel_open(std::uint64_t ticket) {
  if (spells_.empty() || spells_.front().ticket != ticket || spells_.front().open()) return;
  open(spells_.front(), context_.now());
  step();
}

void Downlink::open(Spell& spell, Time now) {
  spell.record.access = now - spell.began;
  context_.counters.add(Measure::access_to_radio, now - spell.began);
}

void Downlink::step() {
  const Time now = context_.now();
  const Timers& timers = context_.settings.timers;
  if (live() && now >= spells_.back().active + timers.talker_silence) end("silent");
  for (Spell& spell : spells_) decode(spell, now);
  while (!spells_.empty() && play(spells_.front(), now)) finish(spells_.begin());

  std::optional<Time> due;
  for (const Spell& spell : spells_) {
    if (!spell.jitter.finished(now)) keep_earliest(due, spell.jitter.due());
    if (spell.open()) keep_earliest(due, spell.held.due());
    if (!spell.ended) keep_earliest(due, spell.active + timers.talker_silence);
    const Time given_up = spell.announced + timers.speech_hold;
    if (spell.ticket != 0 && !spell.open() && given_up > now) keep_earliest(due, given_up);
  }
  timer_.stop();
  if (due) timer_.start_at(*due, [this] { step(); });
}

void Downlink::decode(Spell& spell, Time now) {
  while (const auto frame = spell.jitter.take(now)) {
    std::size_t held = 0;
    for (const Spell& each : spells_) held += each.held.size();
    ++spell.record.frames;
    const radio::Pcm pcm = spell.decoder.decode(*frame);
    const auto came = spell.arrivals.take(*frame);
    if (held < context_.hold_frames()) {
      // The wait of a frame that comes ahead of the open channel is access time.
      spell.held.push(pcm, came && spell.was_open_at(*came) ? came : std::nullopt);
    } else {
      ++spell.record.dropped;
    }
  }
}

/// True when it is over.
bool Downlink::play(Spell& spell, Time now) {
  if (spell.ticket == 0) {
    spell.ticket = ++context_.tickets;
    spell.announced = now;
    context_.radios.tell(group_.channel, radio::Talker{.user = spell.record.user,
                                                       .ticket = spell.ticket,
                                                       .priority = spell.record.priority});
    if (!context_.signals_open(group_.channel.adapter)) open(spell, now);
  }
  while (const auto frame = spell.open() ? spell.held.pop(now) : std::nullopt) {
    context_.radios.tell(group_.channel, radio::Speech{frame->pcm});
    if (frame->came) context_.counters.add(Measure::delay_to_radio, context_.now() - *frame->came);
  }
  if (!spell.ended || !spell.jitter.finished(now)) return false;
  if (spell.held.size() == 0) return true;
  if (spell.open() || now < spell.announced + context_.settings.timers.speech_hold) return false;
  spell.record.why = "the radio channel did not open";
  return true;
}

void Downlink::finish(std::list<Spell>::iterator spell) {
  if (spell->ticket != 0) context_.radios.tell(group_.channel, radio::Idle{});
  Transmission& record = spell->record;
  record.lost = spell->jitter.lost();
  record.dropped += spell->held.size() + spell->jitter.dropped();
  record.skipped = spell->held.skipped();
  publish(context_, group_, record);
  spells_.erase(spell);
}

}  // namespace iwf::bridge
