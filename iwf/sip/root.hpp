#pragma once

#include <deque>
#include <functional>
#include <list>

#include "iwf/base/events.hpp"
#include "iwf/loop/loop.hpp"
#include "iwf/sip/shedder.hpp"
#include "iwf/sip/sofia.hpp"

namespace iwf::sip {

/// Sofia's event loop, run inside ours by watching its epoll descriptor.
class Root : Pinned {
 public:
  /// Throws std::runtime_error if Sofia cannot start.
  Root(Loop& loop, Events& events);
  ~Root();

  Shedder shedder;

  su_root_t* get() const { return root_.get(); }

  /// Must follow every call into Sofia from outside it: a new timer or a queued error response
  /// does not make the descriptor readable.
  void wake();
  /// Runs the work once Sofia has returned, so that no handler runs, or throws, inside it.
  void defer(std::function<void()> work);
  /// What Sofia must be told of before it next reads a message.
  class Errand {
   public:
    virtual ~Errand() = default;
    /// Must take it off the list.
    virtual void run() = 0;
  };
  using Errands = std::list<Errand*>;
  Errands::iterator put_first(Errand& errand);
  void take_off(Errands::iterator place) { errands_.erase(place); }

  Duration busy_for() const { return busy_since_ ? scheduler_.now() - *busy_since_ : Duration(); }
  void drop_deferred() { deferred_.clear(); }

 private:
  void pump();

  Scheduler& scheduler_;
  Events& events_;
  Owned<su_root_t, su_root_destroy> root_;
  std::unique_ptr<Loop::Watch> watch_;
  std::optional<Time> busy_since_;
  Timer soon_;
  Timer sofia_timer_;
  std::deque<std::function<void()>> deferred_;
  Errands errands_;
};

}  // namespace iwf::sip
