#include "lmr-adapters/analog/link.hpp"

#include <utility>

namespace lmr::analog {
namespace {

/// Longer than ARP takes to give up on a host.
constexpr Duration bounce_time{5000};

}  // namespace

void Link::start(Time now) {
  heard_ = now;
  report(true, fmt::format("listening on {} for {}", config_.listen.text(), config_.remote.text()));
}

void Link::heard(Time now) {
  heard_ = now;
  if (!up_) report(true, config_.remote.text() + " is heard");
}

void Link::sent(Time now) {
  if (!up_) delivered_ = std::min(delivered_, now + bounce_time);
}

void Link::failed(const std::string& why) {
  report(false, fmt::format("cannot send to {}: {}", config_.remote.text(), why));
}

Time Link::step(Time now) {
  const Time silent = config_.link_timeout ? heard_ + *config_.link_timeout : Time::max();
  if (now >= silent) {
    report(false, fmt::format("nothing has come from {} for {}", config_.remote.text(),
                              spell_duration(*config_.link_timeout)));
    return Time::max();
  }
  if (now >= delivered_) report(true, config_.remote.text() + " takes packets again");
  return std::min(silent, delivered_);
}

void Link::report(bool up, const std::string& detail) {
  delivered_ = Time::max();
  if (std::exchange(up_, up) != up) host_.link(up, detail);
}

}  // namespace lmr::analog
