#pragma once

#include <list>

#include "iwf/base/scheduler.hpp"
#include "iwf/signalling/message.hpp"

namespace iwf {

/// Spaces out the requests that the gateway makes of one peer of its own accord, so that many
/// groups never mean a flood. Nothing that a radio asks for passes through here.
class Pacer : Pinned {
 public:
  /// Retries have a slow lane, where they hold up no first attempt.
  enum class Lane { fast, slow };

  /// One job's place. Its action runs when its turn comes, and holds the place until it is over.
  class Turn : Pinned {
   public:
    Turn(Pacer& pacer, std::function<void()> action)
        : pacer_(pacer), action_(std::move(action)), wait_(pacer.scheduler_) {}
    ~Turn() { stop(); }

    void ask(Duration delay = {}, Lane lane = Lane::fast);
    /// Asks again after a wait that grows with each failure, and returns that wait.
    Duration retry(const signalling::Response& cause);
    /// The job is done. Its failures are forgotten if that lasts.
    void succeed();
    void stop();
    /// Waiting or running.
    bool busy() const { return wait_.running() || queue_ || running_; }
    bool running() const { return running_; }
    unsigned failures() const { return failures_; }

   private:
    friend class Pacer;

    Pacer& pacer_;
    std::function<void()> action_;
    Timer wait_;
    std::list<Turn*>* queue_ = nullptr;
    std::list<Turn*>::iterator place_;
    bool running_ = false;
    unsigned failures_ = 0;
    std::optional<Time> succeeded_;
  };

  explicit Pacer(Scheduler& scheduler) : scheduler_(scheduler), next_(scheduler) {}

  /// While responses show that the peer takes no such request at all, one job at a time tries it.
  void note(const signalling::Response& response);

 private:
  void plan();
  void run(std::list<Turn*>& queue);

  Scheduler& scheduler_;
  std::list<Turn*> fast_;
  std::list<Turn*> slow_;
  std::size_t running_ = 0;
  unsigned outages_ = 0;
  Time free_at_;
  Time slow_free_at_;
  Timer next_;
};

}  // namespace iwf
