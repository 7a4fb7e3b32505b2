#include "iwf/metrics/tally.hpp"

#include <algorithm>

#include "iwf/base/radio.hpp"
#include "iwf/metrics/page.hpp"
#include "iwf/status/event_text.hpp"

namespace iwf::metrics {
namespace {

static_assert(number(radio::Action::hang_up) + 1 == Tally::actions);

constexpr std::array<std::string_view, Tally::methods> counted_methods{
    "INVITE",  "MESSAGE", "ACK",     "BYE",       "CANCEL", "INFO", "NOTIFY",
    "OPTIONS", "PRACK",   "PUBLISH", "SUBSCRIBE", "UPDATE", "other"};
/// These carry the calls for help, so their series are there before the first.
constexpr std::size_t methods_always_shown = 2;
constexpr std::array<std::string_view, Tally::classes> counted_classes{"none", "1xx", "2xx", "3xx",
                                                                       "4xx",  "5xx", "6xx"};

std::size_t method_index(std::string_view method) {
  const auto* const found = std::find(counted_methods.begin(), counted_methods.end() - 1, method);
  return static_cast<std::size_t>(found - counted_methods.begin());
}

std::size_t class_index(int status) {
  return status >= 100 && status <= 699 ? static_cast<std::size_t>(status / 100) : 0;
}

std::string_view text_detail(const Event& event, std::string_view name) {
  const auto found = std::ranges::find(event.details, name, &Event::Detail::name);
  if (found == event.details.end()) return {};
  const auto* const text = std::get_if<std::string>(&found->value);
  return text ? std::string_view(*text) : std::string_view();
}

struct RefusalWording {
  std::string_view start;
  radio::Action action;
  Priority priority = Priority::normal;
};

/// A request that never reaches a group is refused in words alone.
constexpr auto refusal_wordings = std::to_array<RefusalWording>({
    {"key-up", radio::Action::ptt},
    {"imminent peril key-up", radio::Action::ptt, Priority::imminent_peril},
    {"emergency key-up", radio::Action::ptt, Priority::emergency},
    {"alert cancel", radio::Action::cancel_alert},
    {"alert", radio::Action::alert},
    {"emergency cancel", radio::Action::cancel_emergency},
    {"imminent peril cancel", radio::Action::cancel_imminent_peril},
    {"answer", radio::Action::answer},
    {"hang-up", radio::Action::hang_up},
});

}  // namespace

void Tally::count(const Event& event) {
  ++severities_.at(static_cast<std::size_t>(event.severity));
  const std::string_view kind = event.kind;
  if (kind == "result") {
    count_result(event);
  } else if (kind == "undelivered") {
    ++delivery_failures_;
  } else if (kind == "fault") {
    ++internal_errors_;
  }
}

void Tally::count_result(const Event& event) {
  const std::string_view request = text_detail(event, "request");
  if (request.empty()) {
    for (const auto& [start, action, priority] : refusal_wordings) {
      if (!event.text.starts_with(start)) continue;
      ++results_.at(static_cast<std::size_t>(action)).at(static_cast<std::size_t>(priority))[0];
      break;
    }
    return;
  }
  const std::string_view priority = text_detail(event, "priority");
  const bool accepted = text_detail(event, "outcome") == "accepted";
  for (std::size_t action = 0; action < actions; ++action) {
    if (radio::name(static_cast<radio::Action>(action)) != request) continue;
    for (std::size_t rank = 0; rank < results_[action].size(); ++rank) {
      if (mcptt::name(static_cast<Priority>(rank)) != priority) continue;
      ++results_[action][rank][accepted ? 1 : 0];
    }
  }
}

void Tally::count(const SipTraffic& traffic) {
  const std::size_t method = method_index(traffic.method);
  const std::size_t kind = class_index(traffic.status);
  switch (traffic.kind) {
    case SipTraffic::Kind::request_sent: ++requests_sent_[method]; break;
    case SipTraffic::Kind::response_received: ++responses_received_[method][kind]; break;
    case SipTraffic::Kind::response_sent: ++responses_sent_[method][kind]; break;
  }
}

void Tally::write(Page& page) const {
  page.counter("iwf_radio_requests_total", "Requests of radios that have had their result");
  for (std::size_t action = 0; action < actions; ++action) {
    for (std::size_t rank = 0; rank < results_[action].size(); ++rank) {
      for (const bool accepted : {true, false}) {
        page.add(results_[action][rank][accepted ? 1 : 0],
                 {{"request", radio::name(static_cast<radio::Action>(action))},
                  {"priority", mcptt::name(static_cast<Priority>(rank))},
                  {"outcome", accepted ? "accepted" : "refused"}});
      }
    }
  }
  page.counter("iwf_delivery_failures_total", "Failed attempts to deliver a call for help");
  page.add(delivery_failures_);

  page.counter("iwf_sip_requests_sent_total", "SIP requests sent, without retransmissions");
  for (std::size_t method = 0; method < methods; ++method) {
    page.add(requests_sent_[method], {{"method", counted_methods[method]}});
  }
  page.counter("iwf_sip_responses_received_total", "Responses to the gateway's SIP requests");
  write_responses(page, responses_received_, 0);
  page.counter("iwf_sip_responses_sent_total", "The gateway's responses to SIP requests");
  write_responses(page, responses_sent_, 1);

  page.counter("iwf_events_total", "Events, whether or not the log level lets them through");
  for (auto at = static_cast<std::size_t>(Severity::info); at < severities_.size(); ++at) {
    page.add(severities_[at], {{"severity", status::name(static_cast<Severity>(at))}});
  }
  page.counter("iwf_internal_errors_total", "Events that an error in the gateway itself spoiled");
  page.add(internal_errors_);
}

void Tally::write_responses(Page& page, const Responses& responses, std::size_t first_class) {
  for (std::size_t method = 0; method < methods; ++method) {
    for (std::size_t at = first_class; at < classes; ++at) {
      if (responses[method][at] == 0 && method >= methods_always_shown) continue;
      page.add(responses[method][at],
               {{"method", counted_methods[method]}, {"class", counted_classes[at]}});
    }
  }
}

}  // namespace iwf::metrics
