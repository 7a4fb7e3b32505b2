#pragma once

#include <map>

#include "iwf/affiliation/owner.hpp"
#include "iwf/status/client.hpp"
#include "tools/iwf-lab/open_membership.hpp"
#include "tools/iwf-lab/party.hpp"
#include "tools/iwf-lab/radio_side.hpp"

namespace iwf::lab {

/// Everything that stands around the gateway for one scenario: its radios, the peers of its
/// groups and members, and a client of the status socket.
class Bench : Pinned {
 public:
  static Result<std::unique_ptr<Bench>> set_up(const Stage& stage, const Settings& settings,
                                               const Scenario& scenario, Duration limit);
  Bench(const Stage& stage, const Settings& settings, status::Client status)
      : stage_(stage), settings_(settings), status_(std::move(status)) {}

  RadioSide& radios(const GroupSettings& group) { return *radios_.at(group.channel.adapter); }
  /// Who plays the MCPTT side of a step.
  Party& party(const Step& step) { return *parties_.at(key_of(step)); }
  /// The names of the group's members that are in its call.
  std::vector<std::string> joined(const GroupSettings& group) const;

  /// The row that this command has for the group or line, or for a radio: empty if there is none.
  Result<Facts> state(const std::string& command, const GroupSettings& group,
                      std::optional<RadioId> radio = std::nullopt);

  /// Why a connection to the gateway is lost, or a recording was not written.
  std::optional<Error> fault() const;
  /// A request that still waits for a decision, or null.
  const Arrival* any_held() const;
  void forget_heard();
  /// There is a call, or a request is held.
  bool busy() const;
  /// Ends every call. The gateway has taken note once all_answered().
  void leave();
  bool all_answered() const;
  /// Records what the radios are still hearing.
  void stop_listening();

 private:
  /// The user is empty for a group's controlling function. A private line has its two ends.
  using Key = std::pair<GroupId, McpttId>;

  static Key key_of(const Step& step);
  std::optional<Error> add(const Step& step, const sip::Network& network);
  /// An adapter takes clients a moment before the gateway learns that its link is up.
  std::optional<Error> await_link(const std::string& adapter, Duration limit);
  /// The party of a request that names no group, or null.
  Party* party_without_group(const Wire& wire, const signalling::Request& request);
  void dispatch(Wire& wire, std::unique_ptr<signalling::Incoming> incoming);

  Stage stage_;
  const Settings& settings_;
  status::Client status_;
  std::map<AdapterId, std::unique_ptr<RadioSide>> radios_;
  std::map<PeerId, std::unique_ptr<Wire>> wires_;
  struct Registrar {
    explicit Registrar(const Uri& psi) : owner(membership, psi, std::random_device()()) {}

    OpenMembership membership;
    affiliation::Owner owner;
  };
  std::map<PeerId, Registrar> registrars_;
  std::map<Key, std::unique_ptr<Party>> parties_;
};

}  // namespace iwf::lab
