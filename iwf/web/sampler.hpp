#pragma once

#include <deque>

#include "iwf/loop/loop.hpp"
#include "iwf/web/message.hpp"

namespace iwf::web {

/// Fetches one kind of answer from the signalling loop, one sample at a time and with a pause after
/// each. Those who wait with the same question share a sample, which is never older than their
/// request. It is used on the web's loop, and destroyed on the signalling thread once the web's
/// loop has stopped.
class Sampler : Pinned {
 public:
  /// Runs on the web's loop.
  using Render = std::function<Response()>;
  /// Runs on the signalling loop, and only copies.
  using Take = std::function<Render()>;

  Sampler(Loop& signalling, Loop& web, Duration pause);

  void ask(std::string question, Take take, Respond respond);

 private:
  struct Waiter {
    std::string question;
    Take take;
    Respond respond;
  };

  void advance();
  void take_sample(const Take& take);
  void deliver(const Render& render, Duration cost);
  void give_up();

  Loop& signalling_;
  Loop& web_;
  Duration pause_;
  std::deque<Waiter> waiting_;
  std::vector<Respond> served_;
  enum class Phase { idle, taking, overdue, pausing } phase_ = Phase::idle;
  Timer timer_;
  /// For the work that is still posted to the signalling loop when this ends.
  std::shared_ptr<bool> alive_ = std::make_shared<bool>();
};

}  // namespace iwf::web
