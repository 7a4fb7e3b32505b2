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

std::optional<Priority> Client::engagement() const {
  std::optional<Priority> priority;
  if (!dialogs_.empty()) priority = call_priority();
  for (const Job& job : backlog_.jobs()) {
    if (job.action == Action::ptt)
      priority = std::max(priority.value_or(job.priority), job.priority);
  }
  return priority;
}

void Client::release(const std::string& why) {
  drop_all(why);
  backlog_.fail_normal_calls({false, why});
  advance();
}

std::vector<IncidentView> Client::incidents() const {
  auto rows = state_.incidents();
  const auto add = [&](std::string_view kind, const Job& job) {
    const auto standing = std::find_if(rows.begin(), rows.end(), [&](const IncidentView& row) {
      return row.kind == kind && row.radio == job.radio->number;
    });
    if (standing == rows.end()) {
      rows.push_back({.kind = kind,
                      .user = job.radio->id,
                      .radio = job.radio->number,
                      .position = job.position,
                      .since = job.asked});
    } else if (job.failures > 0 && !job.moves) {
      // It is being said again because the peer may have lost it.
      standing->delivered = false;
    }
  };
  for (const Job& job : backlog_.jobs()) {
    if (job.raises_emergency() || job.raises_peril()) add(name(job.priority), job);
    if (job.raises_alert()) add("alert", job);
  }
  return rows;
}

}  // namespace iwf::participating
