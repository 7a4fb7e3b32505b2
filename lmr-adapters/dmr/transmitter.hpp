#pragma once

#include <list>
#include <map>
#include <memory>

#include "lmr-adapters/dmr/outlet.hpp"
#include "lmr-adapters/dmr/vocoder.hpp"

namespace lmr::dmr {

/// Puts MCPTT talkers on the slot, one at a time and the most urgent first.
class Transmitter {
 public:
  Transmitter(Context& context, Outlet& outlet, Vocoder& vocoder)
      : context_(context), outlet_(outlet), vocoder_(vocoder) {}

  void begin(Path path, std::uint32_t radio, std::uint32_t priority, std::uint64_t ticket);
  void speak(Path path, const Pcm& pcm);
  void end(Path path);
  /// Raises the talker on that path. False if there is none.
  bool raise(Path path, std::uint32_t priority);
  /// A short, silent call, which only shows the priority.
  void announce(Path path, std::uint32_t priority);
  /// The path's priority. A call that has yet to show it waits for as long as it stands.
  void set_standing(Path path, std::uint32_t priority);
  /// Marks the call of the talker on that path, if there is one, as a broadcast.
  void mark_broadcast(Path path);

  Time advance(bool link_up, bool slot_busy);
  /// Ends what is on the air at once.
  void leave();

  bool on_air() const { return air_.has_value(); }

 private:
  struct Talker {
    Path path;
    std::uint32_t radio;
    std::uint32_t priority;
    Time since;
    Time spoke;
    /// Until the gateway has been told that the channel is open.
    std::optional<std::uint64_t> ticket;
    bool ended = false;
    std::size_t encoding = 0;
    std::deque<Ambe> frames;
    /// The priority at which it was last on the air.
    std::optional<std::uint32_t> shown;
    bool broadcast = false;
  };
  struct Air {
    std::shared_ptr<Talker> talker;
    Traffic traffic;
    LinkControl lc;
    Time due;
    unsigned bursts = 0;
  };

  std::shared_ptr<Talker> talking_on(Path path) const;
  std::shared_ptr<Talker> next_in_line() const;
  void drop_stale();
  void key(const std::shared_ptr<Talker>& talker);
  void send_next();
  void send_lc(DataType type);
  void send_burst();
  void interrupt(std::string_view why);
  LinkControl lc_of(const Talker& talker) const;

  Context& context_;
  Outlet& outlet_;
  Vocoder& vocoder_;
  /// Oldest first. The vocoder may hold on to one that has left.
  std::list<std::shared_ptr<Talker>> talkers_;
  std::optional<Air> air_;
  std::map<Path, std::uint32_t> standing_;
  Time free_at_{};
};

}  // namespace lmr::dmr
