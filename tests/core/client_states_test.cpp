#include "mcptt/client_states.hpp"

#include <set>

#include "tests/core/support.hpp"

namespace mcptt::test {

namespace {

using enum Trigger;

template <typename Table>
std::string after(std::initializer_list<Trigger> triggers) {
  Machine<Table> machine;
  for (const auto trigger : triggers) machine.fire(trigger);
  return std::string(machine.name());
}

}  // namespace

TEST_CASE_TEMPLATE(
    "when a table is read then it is unambiguous and every state has a way in and out", Table, Mes,
    Meg, Megc, Mea, Mig, Migc) {
  std::set<std::pair<int, Trigger>> seen;
  std::set<int> left, entered;
  for (const auto& row : Table::rows) {
    CHECK(seen.emplace(row.from, row.trigger).second);
    left.insert(row.from);
    entered.insert(row.to);
  }
  CHECK(left.size() == Table::names.size());
  CHECK(entered == left);
}

TEST_CASE_TEMPLATE(
    "when a request is refused, or granted and cancelled, then the first state is back", Table, Mes,
    Meg, Megc, Mea, Mig, Migc) {
  const auto first = after<Table>({});
  CHECK(after<Table>({request_sent}) != first);
  CHECK(after<Table>({request_sent, request_refused}) == first);
  CHECK(after<Table>({request_sent, request_accepted, cancel_sent, cancel_accepted}) == first);
  CHECK(after<Table>({cancel_sent, cancel_refused, ended_by_peer}) == first);
}

TEST_CASE_TEMPLATE(
    "when a group's state is asked for and cancelled then it is pending until answered", Table, Meg,
    Mig) {
  CHECK(Table::cancel_pending == 3);
  CHECK(Table::confirm_pending == 4);
  CHECK(after<Table>({request_sent}) == "confirm-pending");
  CHECK(after<Table>({request_sent, ended_by_peer}) == "confirm-pending");
  CHECK(after<Table>({request_sent, request_accepted}) == "in-progress");
  CHECK(after<Table>({raised_by_peer, cancel_sent}) == "cancel-pending");
  CHECK(after<Table>({raised_by_peer, cancel_sent, cancel_refused}) == "in-progress");
  CHECK(after<Table>({raised_by_peer, cancel_sent, ended_by_peer, cancel_refused}) ==
        after<Table>({}));
}

TEST_CASE_TEMPLATE("when another's request is refused then what the peer raised stays", Table, Meg,
                   Mig) {
  CHECK(after<Table>({raised_by_peer, request_sent, request_refused}) == "in-progress");
  CHECK(after<Table>({request_sent, raised_by_peer, request_refused}) == "in-progress");
}

TEST_CASE("when an alert is raised and its cancel refused then it stays initiated") {
  CHECK(after<Mea>({}) == "no-alert");
  CHECK(after<Mea>({request_sent}) == "emergency-alert-confirm-pending");
  CHECK(after<Mea>({request_sent, request_accepted, cancel_sent}) ==
        "emergency-alert-cancel-pending");
  CHECK(after<Mea>({request_sent, request_accepted, cancel_sent, cancel_refused}) ==
        "emergency-alert-initiated");
  CHECK(after<Mes>({request_sent, request_accepted, cancel_sent, cancel_refused}) == "set");
}

TEST_CASE("when an emergency private call is asked for then MEPC has its own names") {
  CHECK(after<Mepc>({}) == "emergency-pc-capable");
  CHECK(after<Mepc>({request_sent}) == "emergency-pc-requested");
  CHECK(after<Mepc>({request_sent, request_accepted}) == "emergency-pc-granted");
  CHECK(after<Mepc>({request_sent, request_refused}) == "emergency-pc-capable");
}

TEST_CASE("when an emergency supersedes a peril then only the peril's machines return") {
  CHECK(after<Mig>({request_sent, superseded}) == "no-imminent-peril");
  CHECK(after<Mig>({raised_by_peer, superseded}) == "no-imminent-peril");
  CHECK(after<Mig>({raised_by_peer, cancel_sent, superseded}) == "no-imminent-peril");
  CHECK(after<Migc>({request_sent, superseded}) == "imminent-peril-gc-capable");
  CHECK(after<Migc>({request_sent, request_accepted, superseded}) == "imminent-peril-gc-capable");
  CHECK(after<Meg>({raised_by_peer, superseded}) == "in-progress");
  CHECK(after<Megc>({request_sent, request_accepted, superseded}) == "emergency-call-granted");
}

}  // namespace mcptt::test
