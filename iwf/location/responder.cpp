#include "iwf/location/responder.hpp"

#include <fmt/core.h>

#include "mcptt/location_report.hpp"

namespace iwf::location {

using signalling::refusal;

void Responder::on_request(signalling::Incoming& incoming) {
  const Settings& settings = services_.settings;
  const signalling::Request& request = incoming.request();
  const mcptt::Info info = request.body.info.value_or(mcptt::Info{});
  const McpttId id(info.request_uri.value_or(incoming.target()));
  if (!services_.directory.serves(id)) {
    return incoming.reply(refusal(404, mcptt::WarningCode::user_unknown));
  }
  const std::string request_id = request.body.location.value().request_id;
  if (request_id.empty()) return incoming.reply(refusal(400, "the Request has no RequestId"));
  const PeerId peer = incoming.senders().front();
  if (reports_[peer].size() >= most_reports) {
    auto busy = refusal(500, "too many location reports are unanswered");
    busy.headers.retry_after = signalling::Seconds(5);
    return incoming.reply(busy);
  }

  const Uri& psi = settings.participating_psi;
  const signalling::Route route{
      peer, psi, request.headers.asserted_identity.value_or(settings.peer(peer).participating_psi)};
  signalling::Request report{
      signalling::Method::message,
      signalling::service_headers(psi),
      {.info = mcptt::Info{.calling_user = id, .client_id = client_id_of(id)},
       .location = report_of(id, request_id)}};
  if (info.calling_user) report.body.info->request_uri = Uri(*info.calling_user);
  Event event{Severity::info, "location",
              fmt::format("{} asked where {} is: {}",
                          info.calling_user ? info.calling_user->str() : route.to.str(), id.str(),
                          report.body.location->position ? "reported" : "no position to report")};
  event.call_id = incoming.call_id();
  if (const auto radio = radio_of(id)) event.radio = radio->second;
  services_.events.publish(event);

  incoming.reply({.status = 200, .headers = {.asserted_identity = psi}});
  send(route, report, event);
}

std::optional<std::pair<AdapterId, RadioId>> Responder::radio_of(const McpttId& id) const {
  for (std::size_t at = 0; at < services_.settings.adapters.size(); ++at) {
    if (const auto radio = services_.directory.radio_of(AdapterId{at}, id)) {
      return std::pair(AdapterId{at}, *radio);
    }
  }
  return std::nullopt;
}

mcptt::Location Responder::report_of(const McpttId& id, const std::string& request_id) const {
  const auto radio = radio_of(id);
  mcptt::Location report{.request_id = request_id,
                         .emergency = radio && tracker_.in_emergency(radio->first, radio->second)};
  const Positions& positions = tracker_.positions();
  const auto* const fix =
      radio ? positions.usable(positions.key_of(radio->first, radio->second)) : nullptr;
  if (!fix) return report;
  report.position = fix->position;
  return mcptt::dated(std::move(report), std::chrono::floor<std::chrono::seconds>(fix->wall));
}

/// It is sent once: whoever still wants to know asks again, and gets a newer one.
void Responder::send(const signalling::Route& route, const signalling::Request& report,
                     const Event& event) {
  auto& open = reports_[route.peer];
  const auto place = open.emplace(open.end());
  *place = services_.stack.send(
      route, report, [this, &open, place, event](const signalling::Response& answer) {
        if (!answer.success()) {
          Event failure = event;
          failure.severity = Severity::warning;
          failure.text = "a location report was not delivered: " + answer.describe();
          services_.events.publish(failure);
        }
        open.erase(place);
      });
}

}  // namespace iwf::location
