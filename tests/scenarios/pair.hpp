#pragma once

#include "tests/scenarios/wire.hpp"
#include "tests/support/rig.hpp"

namespace iwf::test {

/// In place of a talkgroup: the one private line that a test uses.
constexpr unsigned private_line = 0;

/// How the home lists the other gateway's radios.
enum class Listing { speaks_for, one_by_one };

/// What is known of a group: its priority, and whose alerts are outstanding.
struct Picture {
  Priority priority = normal;
  std::set<McpttId> alerts;

  /// Such as "emergency +1001".
  std::string str() const;
};

/// A radio's request, and what became of it.
struct Asked {
  radio::Request request;
  McpttId id;
  Time at;
  std::vector<radio::Outcome> results;
  Time answered;

  bool accepted() const { return !results.empty() && results.front().accepted; }
};

/// One gateway on the real SIP stack, and its radios.
class Site : radio::Radios, Events {
 public:
  Site(std::string name, Settings settings, Wire& wire, std::string& story);

  /// False if the port has been taken.
  bool start(const Address& own, const Address& other, std::uint64_t seed);
  /// Returns its place in `asked`.
  std::size_t ask(unsigned talkgroup, unsigned radio, radio::Request request);
  /// The same on the private line to the other site's radio.
  std::size_t dial(unsigned radio, unsigned target, radio::Request request);
  /// As the status socket has it.
  Picture state(unsigned talkgroup) const;
  /// As the radios have it, from the results and indications that they were given.
  const Picture& heard(unsigned talkgroup) const { return history.at(talkgroup).back().second; }
  void note(const std::string& text);

  std::uint16_t port = 0;
  FakePorts ports;
  std::vector<Asked> asked;
  std::map<unsigned, std::vector<std::pair<Time, Picture>>> history;

 private:
  std::size_t hand_on(radio::Channel channel, unsigned radio, radio::Request request);
  void tell(radio::Channel channel, radio::Indication indication) override;
  void publish(const Event& event) override;

  std::string name_;
  Settings settings_;
  Wire& wire_;
  std::string& story_;
  std::unique_ptr<signalling::Stack> stack_;

 public:
  std::optional<Gateway> gateway;
};

/// Two gateways in virtual time. `home` controls the groups `fire` and `ops`, and has radios 2001
/// and up. `away` participates in them, and has radios 1001 to 1003.
struct Pair {
  using Change = std::function<void(Settings&)>;
  /// `change` is made to the settings of both.
  explicit Pair(Listing listing = Listing::speaks_for, std::uint64_t seed = 1,
                const Change& change = {});

  /// All that happened, to be shown when a check fails.
  std::string story;
  Wire wire;
  Site away;
  Site home;
};

}  // namespace iwf::test
