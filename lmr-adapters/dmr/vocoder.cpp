#include "lmr-adapters/dmr/vocoder.hpp"

#include <algorithm>

namespace lmr::dmr {
namespace {

/// The chip's input buffer is small, and it has no flow control that reaches us.
constexpr std::size_t chip_window = 2;
constexpr Duration chip_patience = 300ms;
/// How long a frame may wait for its turn. Late entry brings nearly a second of speech at once.
constexpr Duration longest_backlog = 2s;
constexpr Duration control_interval = 1s;
constexpr Duration complaint_interval = 10s;
constexpr unsigned most_misses = 4;

}  // namespace

template <typename Answer>
void Vocoder::Lane<Answer>::finish(const Answer& answer) {
  const Job job = std::move(jobs.front());
  jobs.pop_front();
  if (asked > 0) --asked;
  job.done(answer);
}

template <typename Answer>
void Vocoder::submit(Lane<Answer>& lane, Datagram question,
                     std::function<void(const Answer&)> done) {
  if (!ready()) return done(lane.silence);
  lane.jobs.push_back({std::move(question), std::move(done), context_.now + longest_backlog});
  control_due_ = context_.now + control_interval;
}

template <typename Answer>
void Vocoder::answered(Lane<Answer>& lane, const Answer& answer) {
  if (lane.asked == 0) return;
  misses_ = 0;
  lane.finish(answer);
}

template <typename Answer>
Time Vocoder::work(Lane<Answer>& lane) {
  while (!lane.jobs.empty() && lane.jobs.front().deadline <= context_.now) {
    if (context_.now >= next_complaint_) {
      context_.log(LMR_LOG_WARNING,
                   "the vocoder is losing frames or is too slow; silence fills in");
      next_complaint_ = context_.now + complaint_interval;
    }
    if (lane.asked > 0) ++misses_;
    lane.finish(lane.silence);
    if (misses_ >= most_misses) fail("does not answer");
  }
  while (lane.asked < std::min(chip_window, lane.jobs.size())) {
    auto& job = lane.jobs[lane.asked++];
    job.deadline = std::min(job.deadline, context_.now + chip_patience);
    context_.to_vocoder(job.question);
  }
  return lane.jobs.empty() ? Time::max() : lane.jobs.front().deadline;
}

void Vocoder::decode(const Ambe& frame, std::function<void(const Pcm&)> done) {
  submit(decoding_, write_chip_frame(frame), std::move(done));
}

void Vocoder::encode(const Pcm& frame, std::function<void(const Ambe&)> done) {
  submit(encoding_, write_chip_frame(frame), std::move(done));
}

void Vocoder::receive(Bytes datagram) {
  const auto packet = read_chip(datagram);
  if (const auto* pcm = std::get_if<Pcm>(&packet)) return answered(decoding_, *pcm);
  if (const auto* ambe = std::get_if<Ambe>(&packet)) return answered(encoding_, *ambe);
  const auto* notice = std::get_if<ChipNotice>(&packet);
  if (notice == nullptr) return;
  if (*notice == ChipNotice::rate_refused) return fail("refused the DMR rate");
  if (*notice == ChipNotice::ready) {
    if (ready()) fail("has restarted");
    state_ = State::setting_rate;
    control_due_ = context_.now + control_interval;
    context_.to_vocoder(write_chip_rate());
  } else if (state_ != State::resetting) {
    state_ = State::ready;
    misses_ = 0;
  }
}

Time Vocoder::advance() {
  if (!context_.options.vocoder) return Time::max();
  const Time frames_due = std::min(work(decoding_), work(encoding_));
  if (context_.now >= control_due_) control();
  return std::min(frames_due, control_due_);
}

/// Setting the rate again shows that an idle chip is there, and mends one that has been reset.
void Vocoder::control() {
  if (misses_++ >= most_misses || state_ == State::setting_rate) fail("does not answer");
  context_.to_vocoder(ready() ? write_chip_rate() : write_chip_reset());
  control_due_ = context_.now + control_interval;
}

void Vocoder::fail(std::string_view why) {
  state_ = State::resetting;
  fault_ = why;
  misses_ = 0;
  while (!decoding_.jobs.empty()) decoding_.finish(decoding_.silence);
  while (!encoding_.jobs.empty()) encoding_.finish(encoding_.silence);
}

std::string Vocoder::fault() const {
  if (ready()) return "";
  if (!context_.options.vocoder) return "no vocoder is set";
  return fmt::format("the vocoder at {} {}", context_.options.vocoder->text(), fault_);
}

}  // namespace lmr::dmr
