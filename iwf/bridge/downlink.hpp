#pragma once

#include <list>

#include "iwf/bridge/arrivals.hpp"
#include "iwf/bridge/pacing.hpp"
#include "iwf/speech/codec.hpp"
#include "iwf/speech/jitter_buffer.hpp"

namespace iwf::bridge {

/// Speech to the radios of one talkgroup. Each transmission is announced, held until the channel is
/// open, played whole, and followed by `idle`.
class Downlink : Pinned {
 public:
  Downlink(Context& context, const GroupSettings& group);

  /// Ends the transmission before it, if that is still live.
  void begin(const McpttId& user, Priority priority);
  /// For a talker whose speech came ahead of its name.
  void identify(const McpttId& user);
  /// Also for a short while after end(), since the last packets may trail the floor message.
  void put(const Leg::Heard& heard);
  void end(const std::string& why);
  /// Ends all at once, and drops what is held.
  void cut_off(const std::string& why);
  void channel_open(std::uint64_t ticket);

  /// Between begin() and end(), which a silence of T1 brings about as well.
  bool live() const { return !spells_.empty() && !spells_.back().ended; }
  bool busy() const { return !spells_.empty(); }

 private:
  struct Spell {
    Spell(Transmission start, std::size_t capacity, Time now)
        : record(std::move(start)), jitter(capacity), arrivals(capacity), began(now), active(now) {}

    Transmission record;
    speech::JitterBuffer jitter;
    Arrivals arrivals;
    speech::Decoder decoder;
    HeldSpeech held;
    Time began;
    Time active;
    bool ended = false;
    /// Of its `talker` indication; 0 until that has gone.
    std::uint64_t ticket = 0;
    Time announced;

    bool open() const { return record.access.has_value(); }
    bool was_open_at(Time then) const { return record.access && then >= began + *record.access; }
  };

  void open(Spell& spell, Time now);
  void step();
  void decode(Spell& spell, Time now);
  bool play(Spell& spell, Time now);
  void finish(std::list<Spell>::iterator spell);

  Context& context_;
  const GroupSettings& group_;
  /// The first is on the air, and the last is the one being received.
  std::list<Spell> spells_;
  Timer timer_;
};

}  // namespace iwf::bridge
