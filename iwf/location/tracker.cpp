#include "iwf/location/tracker.hpp"

#include <cmath>
#include <numbers>

namespace iwf::location {
namespace {

/// By the haversine formula, which holds at the poles and across the date line.
double metres_between(const Position& one, const Position& other) {
  constexpr double earth_radius = 6'371'000;
  constexpr double radian = std::numbers::pi / 180;
  const auto haversine = [](double degrees) { return (1 - std::cos(degrees * radian)) / 2; };
  const double sum = haversine(one.latitude() - other.latitude()) +
                     std::cos(one.latitude() * radian) * std::cos(other.latitude() * radian) *
                         haversine(one.longitude() - other.longitude());
  return 2 * earth_radius * std::asin(std::sqrt(std::min(sum, 1.0)));
}

}  // namespace

void Tracker::on_report(const radio::PositionReport& report) {
  positions_.note(report);
  catch_up(positions_.key_of(report.adapter, report.radio));
}

radio::Request Tracker::located(radio::Request request) {
  const AdapterId adapter = request.channel.adapter;
  const auto key = positions_.key_of(adapter, request.radio);
  const bool key_up = request.action == radio::Action::ptt;
  const bool alerts = request.action == radio::Action::alert || (key_up && request.alert);
  // While MES is set, every key-up is an emergency call.
  const bool helps =
      alerts ||
      (key_up && (request.priority != Priority::normal || in_emergency(adapter, request.radio)));
  if (request.position) {
    positions_.note({adapter, request.radio, *request.position});
  } else if (const auto* const fix = helps ? positions_.usable(key) : nullptr) {
    request.position = fix->position;
  }
  if (helps) follow(request.channel, request.radio);

  const auto followed = followed_.find(key);
  if (followed == followed_.end()) return request;
  if (alerts) followed->second.told[request.channel] = request.position;
  // Its alerts move once this request has been dealt with, as that may be their cancel.
  if (request.position && !followed->second.rest.running()) {
    followed->second.rest.start(0s, [this, key] { catch_up(key); });
  }
  return request;
}

void Tracker::follow(radio::Channel channel, RadioId radio) {
  if (radio == RadioId::unidentified) return;
  if (until_sweep_-- == 0) forget_the_safe();
  const auto key = positions_.key_of(channel.adapter, radio);
  followed_.try_emplace(key, services_.scheduler).first->second.told.try_emplace(channel);
}

void Tracker::catch_up(const Positions::Key& key) {
  const auto found = followed_.find(key);
  const auto* const fix = positions_.usable(key);
  if (found == followed_.end() || !fix || found->second.rest.running()) return;
  Followed& followed = found->second;
  for (auto& [channel, told] : followed.told) {
    if (!needs_help(channel, key.second)) continue;
    if (told && metres_between(*told, fix->position) < least_metres) continue;
    told = fix->position;
    followed.rest.start(least_interval, [this, key] { catch_up(key); });
    mover_(channel, key.second, fix->position);
  }
}

bool Tracker::needs_help(radio::Channel channel, RadioId radio) const {
  const Radio* const known = services_.roster.find(channel, radio);
  return known && (known->waiting > 0 || known->mea != mcptt::Mea::no_alert ||
                   known->megc != mcptt::Megc::capable || known->migc != mcptt::Migc::capable);
}

bool Tracker::in_emergency(AdapterId adapter, RadioId radio) const {
  const RadioUser* const user = services_.roster.user_of(adapter, radio);
  if (!user) return false;
  return user->mes == mcptt::Mes::set ||
         std::any_of(user->talkgroups.begin(), user->talkgroups.end(),
                     [](const Radio* one) { return one->mea != mcptt::Mea::no_alert; });
}

void Tracker::forget_the_safe() {
  until_sweep_ = 64;
  for (auto next = followed_.begin(); next != followed_.end();) {
    const RadioId radio = next->first.second;
    auto& told = next->second.told;
    std::erase_if(told, [&](const auto& entry) { return !needs_help(entry.first, radio); });
    until_sweep_ += told.size();
    next = told.empty() ? followed_.erase(next) : std::next(next);
  }
}

}  // namespace iwf::location
