#pragma once

#include "lmr-adapters/analog/config.hpp"
#include "lmr-adapters/analog/host.hpp"
#include "lmr-adapters/analog/muter.hpp"
#include "lmr-adapters/analog/wire.hpp"

namespace lmr::analog {

/// Turns the channel's audio into overs: who keyed up, their speech, and their release.
class Receiver {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;
    virtual void key_up(std::uint32_t radio) = 0;
    /// A burst that is no PTT ID.
    virtual void message(const mdc::Message& message) = 0;
  };

  Receiver(const Config& config, const Host& host, Listener& listener)
      : config_(config), host_(host), listener_(listener) {}

  void put(const Arrival& arrival, Time now);
  void set_transmitting(bool on, Time now);
  /// Whether MCPTT hears this radio.
  void set_heard(std::uint32_t radio, bool heard);
  /// Returns when it must run again.
  Time step(Time now);

  /// A radio is on the air.
  bool busy(Time now) const;
  /// Its speech goes nowhere, so nothing is lost by transmitting over it.
  bool denied() const { return phase_ == Phase::talking && denied_; }

 private:
  enum class Phase {
    idle,
    identifying,  ///< Keyed up. The audio is held, since a PTT ID may come.
    doubting,     ///< The carrier may be all that is left of a burst or an echo. Speech decides.
    talking,
    blocked,  ///< Past the time limit.
  };

  void put_frame(const Frame& frame, bool carrier, Time now);
  void stop(Time now);
  void take(const Muter::Output& output, Time now);
  void pass(const Heard& heard);
  bool has_carrier(const Heard& heard) const;
  void hold(const Frame& frame, bool loud);
  void on_burst(const mdc::Message& message, Time now);
  void on_name(std::uint32_t radio, Time now);

  void announce();
  void speak(const Frame& frame);
  void enter(Phase phase);
  void end_over();
  bool deaf(Time now) const { return transmitting_ || now < deaf_until_; }

  const Config& config_;
  const Host& host_;
  Listener& listener_;
  Muter muter_;
  /// Less than a frame, from packets of another length.
  Samples rest_;
  /// When the audio counts as stopped.
  Time stops_ = Time::max();
  /// Covers what the muter still holds, and the pauses of a doubtful over.
  Time busy_until_;

  bool transmitting_ = false;
  Time deaf_until_;
  Time echo_until_;
  /// A talker that the sender named ahead of the audio.
  std::uint32_t named_ = 0;
  Time named_until_;

  Phase phase_ = Phase::idle;
  std::uint32_t talker_ = 0;
  bool denied_ = false;
  /// A PTT ID has come, and no speech since.
  bool expecting_speech_ = false;
  std::deque<Frame> held_;
  /// In frames: the phase so far, the speech in `held_`, and the present run of speech or silence.
  std::size_t age_ = 0;
  std::size_t held_speech_ = 0;
  std::size_t loud_run_ = 0;
  std::size_t quiet_run_ = 0;
};

}  // namespace lmr::analog
