#pragma once

#include <deque>
#include <functional>

#include "lmr-adapters/analog/config.hpp"
#include "lmr-adapters/analog/host.hpp"
#include "lmr-adapters/analog/wire.hpp"

namespace lmr::analog {

/// Keys the channel, and sends a frame every 20 ms: the lead-in, then signals, then speech.
class Transmitter {
 public:
  using Sender = std::function<void(Bytes datagram, Time now)>;

  Transmitter(const Config& config, const Host& host, Wire& wire, Sender sender)
      : config_(config), host_(host), wire_(wire), sender_(std::move(sender)) {}

  /// The talker's speech is held by the gateway until we say that the channel is open.
  void begin_talker(std::uint64_t ticket, bool urgent);
  void speak(const Frame& frame);
  void end_talker() { talker_.reset(); }
  /// It goes ahead of speech, which waits. One that is queued already is not added again.
  void signal(std::vector<Frame> frames, bool urgent);
  /// Takes back a signal that has not begun.
  void withdraw(const std::vector<Frame>& frames);

  /// Keys up, if there is something to send and the channel is `clear`. Returns when it must run
  /// again.
  Time step(Time now, bool clear);
  void unkey(Time now);

  bool keyed() const { return keyed_; }
  /// An emergency or peril is waiting.
  bool urgent() const;

 private:
  struct Talker {
    std::uint64_t ticket;
    bool urgent;
    bool open = false;
    std::size_t frames = 0;
  };
  struct Signal {
    std::vector<Frame> frames;
    bool urgent;
    std::size_t sent = 0;
  };

  bool has_work() const { return talker_ || !signals_.empty() || !speech_.empty(); }
  std::optional<Frame> next_frame();
  Frame next_speech();

  const Config& config_;
  const Host& host_;
  Wire& wire_;
  Sender sender_;

  std::optional<Talker> talker_;
  std::deque<Signal> signals_;
  std::deque<Frame> speech_;
  bool flowing_ = false;
  bool overflowed_ = false;

  bool keyed_ = false;
  Time due_;
  std::size_t lead_in_left_ = 0;
  std::size_t lead_out_left_ = 0;
};

}  // namespace lmr::analog
