#include "iwf/gateway/admission.hpp"

namespace iwf {
namespace {

/// A fan-out's answers keep SIP busy for a while, and that is no overload. Once there has been
/// one, work is turned away at the first sign, before the socket's buffer can fill again.
constexpr Duration longest_burst = 500ms;
constexpr Duration longest_burst_when_wary = 10ms;
constexpr Duration wary_time = 2s;
constexpr Duration calm_time = 5s;
/// A peer may spend this much of its rate at once.
constexpr double burst_seconds = 2;

}  // namespace

/// Any indication counts, since a cancel that is turned away is not tried again.
bool concerns_a_call_for_help(const signalling::Request& request) {
  const auto& info = request.body.info;
  if (request.headers.priority.value_or(Priority::normal) != Priority::normal) return true;
  if (!info) return false;
  if (request.method == signalling::Method::message) return info->has_indication();
  return info->emergency == true || info->alert == true || info->imminent_peril == true;
}

bool Admission::is_ordinary(const radio::Request& request) const {
  const RadioUser* const user = services_.roster.user_of(request.channel.adapter, request.radio);
  const Radio* const known = services_.roster.find(request.channel, request.radio);
  const RadioUser* const person = known ? known->user : user;
  const bool promoted = person && person->mes == mcptt::Mes::set;
  return request.action == radio::Action::ptt && request.priority == Priority::normal && !promoted;
}

Admission::Admission(const Services& services, Alarms& alarms)
    : services_(services),
      alarms_(alarms),
      allowances_(services.settings.peers.size()),
      calm_(services.scheduler) {}

std::optional<signalling::Response> Admission::refusal(const signalling::Incoming& incoming) {
  if (concerns_a_call_for_help(incoming.request())) return std::nullopt;
  const PeerId peer = incoming.senders().front();
  std::string cause;
  if (is_swamped()) {
    cause = "the gateway is overloaded";
  } else if (!take_allowance(peer)) {
    cause = "peer " + services_.settings.peer(peer).name + " is over its request_rate";
  } else {
    return std::nullopt;
  }
  note_refusal(cause);
  auto response = signalling::refusal(500, cause);
  // Spread out, so that they do not all come back together.
  response.headers.retry_after = signalling::Seconds(1 + services_.sessions.random() % 5);
  return response;
}

std::optional<std::string> Admission::refusal(const radio::Request& request, std::size_t open) {
  const Roster& roster = services_.roster;
  const Radio* const known = roster.find(request.channel, request.radio);
  const bool ordinary = is_ordinary(request);
  std::string cause;
  if (open >= (ordinary ? most_open_requests : most_open_calls_for_help)) {
    cause = "too many requests of this group are waiting";
  } else if (!known && roster.size() >= (ordinary ? most_radios : most_radios_calling_for_help)) {
    cause = "too many radios have been heard";
  } else {
    return std::nullopt;
  }
  note_refusal(cause);
  return cause;
}

void Admission::note_refusal(const std::string& cause) {
  if (!calm_.running()) alarms_.raise("overload", "ordinary work is being refused: " + cause);
  calm_.start(calm_time, [this] { alarms_.clear("overload"); });
}

bool Admission::is_swamped() {
  const Time now = services_.scheduler.now();
  const bool swamped =
      services_.stack.busy_for() > (now < wary_until_ ? longest_burst_when_wary : longest_burst);
  if (swamped) wary_until_ = now + wary_time;
  return swamped;
}

bool Admission::take_allowance(PeerId peer) {
  const Time now = services_.scheduler.now();
  const double rate = services_.settings.peer(peer).request_rate;
  Allowance& allowance = allowances_.at(number(peer));
  const std::chrono::duration<double> passed = now - std::exchange(allowance.counted, now);
  allowance.requests = std::min(allowance.requests + rate * passed.count(), rate * burst_seconds);
  if (allowance.requests < 1) return false;
  --allowance.requests;
  return true;
}

}  // namespace iwf
