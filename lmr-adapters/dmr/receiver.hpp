#pragma once

#include <list>

#include "lmr-adapters/dmr/outlet.hpp"
#include "lmr-adapters/dmr/stream.hpp"
#include "lmr-adapters/dmr/vocoder.hpp"

namespace lmr::dmr {

/// Turns the radios' voice streams into key-ups, speech, releases and cancels.
class Receiver {
 public:
  Receiver(Context& context, const Outlet& outlet, Vocoder& vocoder)
      : context_(context), outlet_(outlet), vocoder_(vocoder) {}

  /// A header, a voice burst or a terminator.
  void receive(const Traffic& traffic);
  /// The gateway's result for a key-up, or its word on the floor.
  void answered(const lmr_indication& indication);
  /// The group's priority has risen, or an MCPTT user has begun to talk at a raised one.
  void help_began(Path path);
  /// The group's priority has fallen, so what the radios heard before says nothing of the next.
  void help_ended(Path path);
  Time advance();

  /// Whether a radio is using the slot.
  bool busy() const;
  /// Whether a radio has lately called at this priority or a higher one.
  bool has_heard(Path path, std::uint32_t priority) const;

 private:
  struct Call : Stream {
    using Stream::Stream;
    /// The priority at which the gateway has it keyed up.
    std::optional<std::uint32_t> keyed;
    /// The highest priority that has been dealt with.
    std::optional<std::uint32_t> signalled;
    std::uint64_t ticket = 0;
    bool unwanted = false;
    bool echo = false;
    bool noted = false;
    /// MCPTT has called for help since this began.
    bool overtaken = false;
    /// The emergency or peril that this was part of is over.
    bool settled = false;
    /// Frames that the vocoder has yet to give back.
    std::size_t decoding = 0;
  };

  Call* call_of(const Traffic& traffic);
  void step(Call& call);
  void signal(Call& call);
  void pass_over(Call& call);
  const Call* rival_of(const Call& call) const;
  void key_up(Call& call);
  void cancel(Call& call);
  void speak(Call& call);
  bool has_vocoder(const Call& call) const;
  void release(Call& call);

  Context& context_;
  const Outlet& outlet_;
  Vocoder& vocoder_;
  /// Oldest first.
  std::list<Call> calls_;
};

}  // namespace lmr::dmr
