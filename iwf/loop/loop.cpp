#include "iwf/loop/loop.hpp"

#include <boost/asio/executor_work_guard.hpp>
#include <boost/asio/io_context.hpp>
#include <boost/asio/posix/stream_descriptor.hpp>
#include <boost/asio/post.hpp>
#include <boost/asio/signal_set.hpp>
#include <csignal>
#include <list>

namespace iwf {
namespace asio = boost::asio;
namespace {

class DescriptorWatch final : public Loop::Watch {
 public:
  DescriptorWatch(asio::io_context& context, int descriptor, std::function<void()> on_readable)
      : state_(std::make_shared<State>(State{{context, descriptor}, std::move(on_readable)})) {
    wait(state_);
  }
  ~DescriptorWatch() override { state_->descriptor.release(); }

 private:
  struct State {
    asio::posix::stream_descriptor descriptor;
    std::function<void()> on_readable;
  };

  static void wait(const std::shared_ptr<State>& state) {
    state->descriptor.async_wait(asio::posix::descriptor_base::wait_read,
                                 [state](const boost::system::error_code& error) {
                                   if (error || !state->descriptor.is_open()) return;
                                   const Rearm rearm{state};
                                   state->on_readable();
                                 });
  }

  /// Waits again even if the handler throws.
  struct Rearm {
    std::shared_ptr<State> state;
    ~Rearm() {
      if (state->descriptor.is_open()) wait(state);
    }
  };

  std::shared_ptr<State> state_;
};

}  // namespace

struct Loop::Parts {
  asio::io_context context{1};
  asio::executor_work_guard<asio::io_context::executor_type> work{context.get_executor()};
  std::list<asio::signal_set> signals;
  bool stopped = false;

  static void await_signal(asio::signal_set& set, std::function<void()> handler) {
    set.async_wait([&set, handler = std::move(handler)](const boost::system::error_code& error,
                                                        int /*signal*/) {
      if (error) return;
      await_signal(set, handler);
      handler();
    });
  }
};

Loop::Loop() : Loop(std::chrono::steady_clock::now) {}

Loop::Loop(std::function<Time()> clock)
    : scheduler_(std::move(clock)), parts_(std::make_unique<Parts>()) {}

Loop::~Loop() = default;

asio::io_context& Loop::context() {
  return parts_->context;
}

std::unique_ptr<Loop::Watch> Loop::watch(int descriptor, std::function<void()> on_readable) {
  return std::make_unique<DescriptorWatch>(context(), descriptor, std::move(on_readable));
}

void Loop::on_termination(std::function<void()> handler) {
  Parts::await_signal(parts_->signals.emplace_back(context(), SIGINT, SIGTERM), std::move(handler));
}

void Loop::on_hangup(std::function<void()> handler) {
  Parts::await_signal(parts_->signals.emplace_back(context(), SIGHUP), std::move(handler));
}

void Loop::run() {
  while (!run_until([this] { return parts_->stopped; }, 24h)) {
  }
  parts_->stopped = false;
}

bool Loop::run_until(const std::function<bool()>& condition, Duration limit) {
  const Time end = scheduler_.now() + limit;
  while (true) {
    scheduler_.run_due();
    if (condition()) return true;
    if (scheduler_.now() >= end) return false;
    // Sockets get a turn even when another timer is already due.
    if (context().run_one_until(std::min(end, scheduler_.next_due().value_or(end))) == 0) {
      context().poll_one();
    }
  }
}

void Loop::poll() {
  do {
    scheduler_.run_due();
  } while (context().poll() != 0);
}

void Loop::post(std::function<void()> work) {
  asio::post(context(), std::move(work));
}

void Loop::stop() {
  post([this] { parts_->stopped = true; });
}

}  // namespace iwf
