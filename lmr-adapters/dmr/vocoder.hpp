#pragma once

#include <deque>

#include "lmr-adapters/dmr/ambe_server.hpp"
#include "lmr-adapters/dmr/context.hpp"

namespace lmr::dmr {

/// The client of an AMBEserver. Every frame gets its answer, in order and in bounded time: silence
/// if there is no vocoder or it fails. So a call never depends on it.
class Vocoder {
 public:
  explicit Vocoder(Context& context) : context_(context) {}

  /// `done` may run at once. It must not call the vocoder.
  void decode(const Ambe& frame, std::function<void(const Pcm&)> done);
  void encode(const Pcm& frame, std::function<void(const Ambe&)> done);

  void receive(Bytes datagram);
  Time advance();

  bool ready() const { return state_ == State::ready; }
  /// Why there is no audio. Empty if there is.
  std::string fault() const;

 private:
  enum class State { resetting, setting_rate, ready };

  /// One direction. The chip numbers nothing, so an answer belongs to the oldest question.
  template <typename Answer>
  struct Lane {
    struct Job {
      Datagram question;
      std::function<void(const Answer&)> done;
      Time deadline;
    };
    Answer silence;
    std::deque<Job> jobs{};
    /// How many of the first jobs the chip has.
    std::size_t asked = 0;

    void finish(const Answer& answer);
  };

  template <typename Answer>
  void submit(Lane<Answer>& lane, Datagram question, std::function<void(const Answer&)> done);
  template <typename Answer>
  void answered(Lane<Answer>& lane, const Answer& answer);
  template <typename Answer>
  Time work(Lane<Answer>& lane);
  void control();
  void fail(std::string_view why);

  Context& context_;
  State state_ = State::resetting;
  std::string_view fault_ = "has not answered yet";
  Lane<Pcm> decoding_{Pcm{}};
  Lane<Ambe> encoding_{ambe_silence};
  Time control_due_{};
  Time next_complaint_{};
  /// Questions since the last answer.
  unsigned misses_ = 0;
};

}  // namespace lmr::dmr
