#include "iwf/bridge/latecomer.hpp"

namespace iwf::bridge {

Latecomer::Latecomer(Context& context, Leg& leg, std::function<void()> caught_up)
    : context_(context),
      leg_(leg),
      caught_up_(std::move(caught_up)),
      spurt_(++context.tickets),
      timer_(context.scheduler) {}

void Latecomer::keep(const std::shared_ptr<const Said>& said) {
  if (missed_.size() > context_.hold_frames()) {
    skip();
    overflowed_ = true;
  }
  if (!overflowed_) missed_.push_back(said);
}

void Latecomer::skip() {
  const auto is_frame = [](const auto& said) { return !said->taken; };
  context_.counters.add(Counter::frames_dropped,
                        std::count_if(missed_.begin(), missed_.end(), is_frame));
  missed_.clear();
  overflowed_ = false;
}

void Latecomer::play() {
  const Time now = context_.now();
  while (!missed_.empty() && cadence_.due() <= now) {
    const auto said = std::move(missed_.front());
    missed_.pop_front();
    const bool followed_by_frame = !missed_.empty() && !missed_.front()->taken;
    if (said->taken) {
      // With nothing missed of it, the floor server's own Floor Taken will do.
      if (followed_by_frame) leg_.send(*said->taken);
      spurt_ = ++context_.tickets;
    } else if (said->spare && followed_by_frame && missed_.front()->spare) {
      context_.counters.add(Counter::frames_skipped);
    } else {
      send(*said);
      cadence_.sent(now);
    }
  }
  if (!missed_.empty()) return timer_.start_at(cadence_.due(), [this] { play(); });
  const auto done = std::move(caught_up_);
  done();
}

void Latecomer::send(const Said& said) {
  mcptt::AmrFrame frame = said.frame;
  if (said.pcm && (leg_.modes() >> frame.type & 1U) == 0) {
    if (!encoder_) encoder_ = std::make_unique<speech::Encoder>();
    frame = encoder_->encode(*said.pcm, nearest_mode(leg_.modes(), frame.type));
  }
  ++header_.sequence;
  header_.timestamp += mcptt::AmrFrame::ticks;
  Speech speech(spurt_, header_, {&frame, 1});
  leg_.send(speech);
}

}  // namespace iwf::bridge
