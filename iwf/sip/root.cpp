#include "iwf/sip/root.hpp"

#include <sofia-sip/su.h>
#include <sofia-sip/su_log.h>
#include <sys/ioctl.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <filesystem>
#include <set>
#include <stdexcept>
#include <vector>

#include "mcptt/text.hpp"

// Exported but not declared. Sofia lets it overwrite each reading of the wall clock.
extern "C" void (*_su_time)(su_time_t*);  // NOLINT(bugprone-reserved-identifier)

namespace iwf::sip {
namespace {

constexpr int rounds_per_turn = 32;

// Sofia's clock and log are global. They go to the oldest root that is alive.
struct Ambient {
  Root* root;
  Scheduler* scheduler;
  Events* events;
};
std::vector<Ambient> ambient;

/// Sofia's timers would follow the wall clock, and a step of it would time out fresh requests.
void read_monotonic_clock(su_time_t* reading) {
  constexpr unsigned long ntp_offset = 3'900'000'000;
  const Time now =
      ambient.empty() ? std::chrono::steady_clock::now() : ambient.front().scheduler->now();
  const auto micros = static_cast<unsigned long>(now.time_since_epoch() / 1us);
  *reading = {ntp_offset + micros / 1'000'000, micros % 1'000'000};
}

void forward_sofia_log(void* /*stream*/, const char* format, va_list arguments) {
  std::array<char, 512> line{};
  if (ambient.empty() || std::vsnprintf(line.data(), line.size(), format, arguments) <= 0) return;
  ambient.front().events->publish(
      {Severity::debug, "sip", "Sofia: " + std::string(mcptt::text::trim(line.data()))});
}

/// Sofia has no accessor for its descriptor, so it is found as the one that is new.
std::set<int> epoll_descriptors() {
  std::set<int> found;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd", ignored)) {
    if (std::filesystem::read_symlink(entry, ignored) == "anon_inode:[eventpoll]") {
      found.insert(std::stoi(entry.path().filename()));
    }
  }
  return found;
}

}  // namespace

Root::Root(Loop& loop, Events& events)
    : scheduler_(loop.scheduler()), events_(events), soon_(scheduler_), sofia_timer_(scheduler_) {
  _su_time = read_monotonic_clock;
  su_init();
  su_log_redirect(nullptr, forward_sofia_log, nullptr);
  su_port_prefer(su_epoll_port_create, su_epoll_clone_start);

  const auto before = epoll_descriptors();
  root_.reset(su_root_create(nullptr));
  auto added = epoll_descriptors();
  std::erase_if(added, [&](int descriptor) { return before.contains(descriptor); });
  if (!root_ || added.size() != 1) {
    throw std::runtime_error("cannot find Sofia-SIP's epoll descriptor; is /proc mounted?");
  }
  su_root_threading(get(), 0);
  watch_ = loop.watch(*added.begin(), [this] { pump(); });
  ambient.push_back({this, &scheduler_, &events_});
}

Root::~Root() {
  watch_.reset();
  root_.reset();
  std::erase_if(ambient, [this](const Ambient& entry) { return entry.root == this; });
  su_deinit();
}

void Root::wake() {
  if (!soon_.running()) soon_.start(0s, [this] { pump(); });
}

void Root::defer(std::function<void()> work) {
  deferred_.push_back(std::move(work));
  wake();
}

Root::Errands::iterator Root::put_first(Errand& errand) {
  wake();
  return errands_.insert(errands_.end(), &errand);
}

void Root::pump() {
  // Still running at the end if the rounds ran out, or if a handler threw.
  wake();
  for (int round = 0; round < rounds_per_turn; ++round) {
    while (!errands_.empty()) errands_.front()->run();
    const bool quiet = su_root_step(get(), 0) != 0;
    su_duration_t wait = SU_WAIT_FOREVER;
    const int fired = su_timer_expire(su_task_timers(su_root_task(get())), &wait, su_now());
    const bool handled = !deferred_.empty();
    while (!deferred_.empty()) {
      const auto work = std::move(deferred_.front());
      deferred_.pop_front();
      work();
    }
    if (fired != 0 || handled || !(quiet || wait == 0)) continue;

    busy_since_.reset();
    soon_.stop();
    sofia_timer_.stop();
    // Sofia rounds down, and without the extra millisecond the loop would spin.
    if (wait >= 0) sofia_timer_.start(1ms * wait + 1ms, [this] { pump(); });
    return;
  }
  if (!busy_since_) busy_since_ = scheduler_.now();
  // Other handlers get a turn first.
  soon_.start(1us, [this] { pump(); });
}

}  // namespace iwf::sip

// Takes the place of Sofia's function, which says how much to read from a socket. Sofia reads all
// that waits on a connection into one message, and closes the connection if that is more than the
// largest message. A burst of small ones would be lost.
// It is also the one place where a datagram can be seen before Sofia reads it.
extern "C" issize_t su_getmsgsize(su_socket_t socket) {
  constexpr int most_of_a_stream = 4096;
  if (const auto& roots = iwf::sip::ambient; !roots.empty()) {
    roots.front().root->shedder.sift(socket, roots.front().scheduler->now(), *roots.front().events);
  }
  int waiting = 0;
  if (ioctl(socket, FIONREAD, &waiting) != 0) return -1;
  if (waiting <= most_of_a_stream) return waiting;
  int type = 0;
  socklen_t size = sizeof type;
  if (getsockopt(socket, SOL_SOCKET, SO_TYPE, &type, &size) != 0) return -1;
  return type == SOCK_STREAM ? most_of_a_stream : waiting;
}
