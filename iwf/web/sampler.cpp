#include "iwf/web/sampler.hpp"

#include <algorithm>
#include <utility>

namespace iwf::web {
namespace {

constexpr Duration signalling_patience = 2s;
constexpr std::size_t most_waiters = 128;
/// A costly sample earns the signalling loop a longer rest.
constexpr int rest_per_cost = 20;
constexpr Duration longest_rest = 1s;

Response no_answer() {
  return text_response(503, "signalling: its loop has not answered for 2 s");
}

Response failure_of(const std::exception& error) {
  return text_response(500, std::string("internal error: ") + error.what());
}

}  // namespace

Sampler::Sampler(Loop& signalling, Loop& web, Duration pause)
    : signalling_(signalling), web_(web), pause_(pause), timer_(web.scheduler()) {}

void Sampler::ask(std::string question, Take take, Respond respond) {
  if (phase_ == Phase::overdue) return respond(no_answer());
  if (waiting_.size() >= most_waiters) {
    return respond(text_response(429, "too many requests are waiting; try again"));
  }
  waiting_.push_back({std::move(question), std::move(take), std::move(respond)});
  if (phase_ == Phase::idle) advance();
}

void Sampler::advance() {
  phase_ = waiting_.empty() ? Phase::idle : Phase::taking;
  if (waiting_.empty()) return;
  const Waiter first = waiting_.front();
  const auto alike = [&](const Waiter& waiter) { return waiter.question == first.question; };
  for (const Waiter& waiter : waiting_) {
    if (alike(waiter)) served_.push_back(waiter.respond);
  }
  std::erase_if(waiting_, alike);
  timer_.start(signalling_patience, [this] { give_up(); });
  signalling_.post([this, alive = std::weak_ptr(alive_), take = first.take] {
    if (!alive.expired()) take_sample(take);
  });
}

void Sampler::take_sample(const Take& take) {
  const Time began = signalling_.scheduler().now();
  Render render;
  try {
    render = take();
  } catch (const std::exception& error) {
    render = [failure = failure_of(error)] { return failure; };
  }
  web_.post([this, render = std::move(render), cost = signalling_.scheduler().now() - began] {
    deliver(render, cost);
  });
}

void Sampler::deliver(const Render& render, Duration cost) {
  phase_ = Phase::pausing;
  timer_.start(std::clamp(cost * rest_per_cost, pause_, longest_rest), [this] { advance(); });
  Response response;
  try {
    response = render();
  } catch (const std::exception& error) {
    response = failure_of(error);
  }
  for (const Respond& respond : std::exchange(served_, {})) respond(response);
}

void Sampler::give_up() {
  phase_ = Phase::overdue;
  const Response response = no_answer();
  for (const Respond& respond : std::exchange(served_, {})) respond(response);
  for (const Waiter& waiter : std::exchange(waiting_, {})) waiter.respond(response);
}

}  // namespace iwf::web
