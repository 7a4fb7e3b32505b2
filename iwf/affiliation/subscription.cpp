#include "iwf/affiliation/subscription.hpp"

#include <utility>

namespace iwf::affiliation {

using signalling::longest_expiry;
using signalling::Method;
using signalling::Response;

std::optional<Response> refuse_terms(const signalling::Request& request) {
  const auto& headers = request.headers;
  if (!headers.presence_event) return Response{.status = 489};
  if (headers.expires == 0s || headers.expires == longest_expiry) return std::nullopt;
  return Response{.status = 423, .headers = {.min_expires = longest_expiry}};
}

void Subscription::start(signalling::Incoming& subscribe, PeerId peer) {
  event_id_ = subscribe.request().headers.event_id;
  leg_ = subscribe.open_dialog(peer, [this](auto incoming) { receive(*incoming); });
  accept(subscribe);
}

void Subscription::receive(signalling::Incoming& incoming) {
  if (ending_ || incoming.request().method != Method::subscribe) {
    return incoming.reply({.status = 481});
  }
  if (const auto refused = refuse_terms(incoming.request())) return incoming.reply(*refused);
  accept(incoming);
}

void Subscription::accept(signalling::Incoming& subscribe) {
  const auto expires = subscribe.request().headers.expires;
  ending_ = expires == 0s;
  subscribe.reply({.status = 200,
                   .headers = {.contact = signalling::Contact{std::string(owner_.psi.user())},
                               .asserted_identity = owner_.psi,
                               .expires = expires}});
  notify();
}

void Subscription::notify(const std::string& p_id) {
  if (!due_ || !p_id.empty()) due_ = p_id;
  if (!in_flight_) send();
}

void Subscription::send() {
  signalling::Request request{.method = Method::notify, .body = {.presence = owner_.state()}};
  request.body.presence->p_id = std::exchange(due_, std::nullopt).value_or("");
  auto& headers = request.headers;
  headers.contact = {std::string(owner_.psi.user())};
  headers.asserted_identity = owner_.psi;
  headers.presence_event = true;
  headers.event_id = event_id_;
  using State = signalling::SubscriptionState;
  headers.subscription =
      ending_ ? State{State::Phase::terminated} : State{State::Phase::active, longest_expiry};
  in_flight_ = leg_->send(request, [this, last = ending_](const Response& response) {
    in_flight_.reset();
    // RFC 6665 4.2.2. The subscriber finds out at its next refresh.
    if (last || !response.success()) return std::function(owner_.ended)(*this);
    if (due_) send();
  });
}

}  // namespace iwf::affiliation
