// The operator of the controlling function needs no right. Members see the gateway's ID.
#include "iwf/controlling/group.hpp"

namespace iwf::controlling {

void Group::cancel(const CancelOrder& order, CancelReceipt& receipt) {
  const McpttId& gateway = services_.settings.gateway_id;
  reporter_.concerning({});
  if ((order.emergency && state_.priority == Priority::emergency) ||
      (order.peril && state_.priority == Priority::imminent_peril)) {
    apply({gateway, state_.priority, Priority::normal}, nullptr, false);
    ++receipt.done;
  }

  std::set<McpttId> owners;
  for (const auto& [owner, change] : state_.alerts) {
    if (order.covers(owner, std::nullopt)) owners.insert(owner);
  }
  for (const auto& [number, radio] : radio_side_.radios()) {
    if (radio.mea == mcptt::Mea::initiated && order.covers(radio.id, number))
      owners.insert(radio.id);
  }
  for (const McpttId& owner : owners) {
    apply({gateway, state_.priority, state_.priority, false,
           Change::Alert{.owner = owner, .owner_named = true}},
          nullptr, false);
    ++receipt.done;
  }
  review();
}

}  // namespace iwf::controlling
