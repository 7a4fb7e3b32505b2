#include "iwf/trace/memory.hpp"

namespace iwf::trace {
namespace {

constexpr double requests_at_once = 24;
constexpr double requests_a_second = 20;
constexpr double requests_for_a_cause = 8;
constexpr std::size_t longest_floor_run = 8;
constexpr Duration burst_length = 1s;

}  // namespace

void Memory::Shelf::put(SharedStep step) {
  used += step->weight();
  steps.push_back(std::move(step));
  for (; used > room; steps.pop_front()) used -= steps.front()->weight();
}

bool Memory::Allowance::take(Time now) {
  const std::chrono::duration<double> idle = now - std::exchange(filled, now);
  left = std::min(requests_at_once, left + idle.count() * requests_a_second);
  if (left < 1) return false;
  left -= 1;
  return true;
}

void Memory::OpenGap::count(Shelf& shelf, Gap kind, std::optional<radio::Channel> channel,
                            Time now) {
  if (!step || now >= until) {
    step = std::make_shared<Step>(Step{Clock::now(), channel, kind});
    until = now + burst_length;
    shelf.put(step);
  }
  ++std::get<Gap>(step->what).count;
}

/// What a new event sets off is remembered even on the heels of a fan-out.
void Memory::expect_requests() {
  sent_.left = std::max(sent_.left, requests_for_a_cause);
}

bool Memory::admits(const SipHead& head, Time now) {
  // Probes go on for ever, and are part of no incident.
  if (head.method == "OPTIONS") return false;
  const std::size_t exchange = exchange_of(head);
  std::size_t& known = admitted_[exchange % admitted_.size()];
  if (known == exchange) return true;
  if (opens_exchange(head) && (head.outgoing ? sent_ : received_).take(now)) {
    known = exchange;
    if (!head.outgoing) expect_requests();
    return true;
  }
  sip_gap_.count(sip_, {.outgoing = head.outgoing}, std::nullopt, now);
  return false;
}

bool Memory::admits(const FloorHead& head, Time now) {
  if (head.ignored) return false;
  Run& run = head.outgoing ? floor_sent_ : floor_received_;
  if (run.kind != head.kind || run.channel != head.channel || now >= run.began + burst_length) {
    run = {head.kind, head.channel, now};
  }
  if (++run.length <= longest_floor_run) return true;
  run.gap.count(floor_, {.floor = true, .outgoing = head.outgoing}, head.channel, now);
  return false;
}

void Memory::add(SharedStep step) {
  if (step->as<radio::Request>()) expect_requests();
  Shelf& shelf = step->as<SipMessage>()              ? sip_
                 : step->as<FloorDatagram>()         ? floor_
                 : step->as<radio::PositionReport>() ? positions_
                                                     : radio_;
  shelf.put(std::move(step));
}

std::vector<SharedStep> Memory::between(Clock::time_point from, Clock::time_point to) const {
  std::vector<SharedStep> found;
  for (const Shelf* const shelf : {&radio_, &positions_, &sip_, &floor_}) {
    const auto start = static_cast<std::ptrdiff_t>(found.size());
    for (const auto& step : shelf->steps) {
      if (step->time < from || step->time > to) continue;
      // A gap may still grow, on another thread.
      found.push_back(step->as<Gap>() ? std::make_shared<const Step>(*step) : step);
    }
    const auto earlier = [](const auto& one, const auto& other) { return one->time < other->time; };
    // Threads, or a step of the clock, may have left a shelf out of order.
    if (!std::is_sorted(found.begin() + start, found.end(), earlier)) {
      std::stable_sort(found.begin() + start, found.end(), earlier);
    }
    std::inplace_merge(found.begin(), found.begin() + start, found.end(), earlier);
  }
  return found;
}

}  // namespace iwf::trace
