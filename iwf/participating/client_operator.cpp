// An operator's cancel goes out as the radio's own would, so the peer's rules for that radio hold.
#include "iwf/participating/client.hpp"

namespace iwf::participating {

void Client::cancel(const CancelOrder& order, CancelReceipt& receipt) {
  std::vector<std::pair<RadioId, Action>> cancels;
  const auto raised = [&](const Radio& radio, auto kind) {
    const auto& jobs = backlog_.jobs();
    return std::any_of(jobs.begin(), jobs.end(),
                       [&](const Job& job) { return job.radio == &radio && (job.*kind)(); });
  };
  // Only its own radio can withdraw what is undelivered. For the rest, one request is enough.
  const auto end_call = [&](bool stands, auto kind, Action action, const auto& holds) {
    std::optional<RadioId> initiator;
    const std::size_t before = cancels.size();
    for (const auto& [number, radio] : state_.radios()) {
      if (raised(radio, kind)) cancels.emplace_back(number, action);
      if (holds(radio)) initiator = number;
    }
    if (stands && cancels.size() == before) {
      cancels.emplace_back(initiator.value_or(spokesman()), action);
    }
  };
  if (order.emergency) {
    end_call(state_.in_emergency(), &Wish::raises_emergency, Action::cancel_emergency,
             [](const Radio& radio) { return radio.megc == mcptt::Megc::granted; });
  }
  if (order.peril) {
    end_call(state_.in_peril(), &Wish::raises_peril, Action::cancel_imminent_peril,
             [](const Radio& radio) { return radio.migc == mcptt::Migc::granted; });
  }
  for (const auto& [number, radio] : state_.radios()) {
    const bool alerting = radio.mea != mcptt::Mea::no_alert || raised(radio, &Wish::raises_alert);
    if (alerting && order.covers(radio.id, number))
      cancels.emplace_back(number, Action::cancel_alert);
  }

  receipt.asked += cancels.size();
  for (const auto& [radio, action] : cancels) {
    on_radio({.channel = settings_.channel,
              .radio = radio,
              .action = action,
              .ticket = receipt.order,
              .unasked = true});
  }
}

}  // namespace iwf::participating
