// Participants and a server, in virtual time, over a network that misbehaves.

#include <algorithm>
#include <map>
#include <random>

#include "mcptt/floor_participant.hpp"
#include "mcptt/floor_server.hpp"
#include "tests/floor/support.hpp"

namespace mcptt::test {

namespace {

class Network {
 public:
  using State = FloorParticipant::State;

  explicit Network(unsigned seed) : random_(seed) {
    for (std::size_t party = 0; party < users_.size(); ++party) {
      from_server(server_.join(party, {.queueing = party % 2 == 0, .top_priority = 3}, {}, now_));
    }
  }

  /// Loses a quarter of the packets, duplicates some and delays each by up to 1.5 s.
  bool faulty = false;
  bool keys_pressed = true;
  int grants = 0;

  void step() {
    now_ += 100ms;
    while (!packets_.empty() && packets_.begin()->first <= now_) {
      deliver(packets_.extract(packets_.begin()).mapped());
    }
    if (due(server_.deadline())) from_server(server_.expire(now_));
    REQUIRE(!due(server_.deadline()));
    for (std::size_t party = 0; party < users_.size(); ++party) act(party);
  }

  auto in_state(State state) const {
    return std::count_if(users_.begin(), users_.end(),
                         [state](const User& user) { return user.machine.state() == state; });
  }

  void require_rest() const {
    REQUIRE(!server_.holder());
    REQUIRE(!server_.deadline());
    REQUIRE(packets_.empty());
    for (const User& user : users_) {
      REQUIRE(user.machine.state() == State::no_permission);
      REQUIRE(!user.machine.deadline());
    }
  }

 private:
  struct User {
    FloorParticipant machine{FloorTimers{}};
    /// As the machine's owner knows it, from Granted and Lost alone.
    enum { quiet, asking, talking } told = quiet;
    Priority rank = Priority::normal;
    FloorTime next_key;
  };
  struct Packet {
    std::size_t party = 0;
    bool to_server = false;
    /// Empty for speech.
    std::vector<std::uint8_t> bytes;
  };

  bool due(std::optional<FloorTime> time) const { return time && *time <= now_; }
  bool one_in(unsigned odds) { return random_() % odds == 0; }

  void post(const Packet& packet) {
    if (faulty && one_in(4)) return;
    for (int copies = faulty && one_in(10) ? 2 : 1; copies > 0; --copies) {
      const auto delay = faulty ? static_cast<int>(random_() % 1500) : 0;
      packets_.emplace(now_ + std::chrono::milliseconds(1 + delay), packet);
    }
  }

  void deliver(const Packet& packet) {
    User& user = users_.at(packet.party);
    if (packet.bytes.empty()) from_server(server_.heard(packet.party, now_));
    for (const auto& message : decode_floor(packet.bytes)) {
      if (packet.to_server) {
        from_server(server_.receive(packet.party, message, {message.user, user.rank}, now_));
      } else {
        from_user(packet.party, user.machine.receive(message, now_));
      }
    }
  }

  void act(std::size_t party) {
    User& user = users_.at(party);
    if (due(user.machine.deadline())) from_user(party, user.machine.expire(now_));
    if (user.told == User::talking) post({party, true, {}});
    if (now_ < user.next_key) return;
    if (user.told != User::quiet && (!keys_pressed || one_in(60))) {
      user.told = User::quiet;
      user.next_key = now_ + 500ms;
      from_user(party, user.machine.release(now_));
    } else if (user.told == User::quiet && keys_pressed && one_in(50)) {
      user.told = User::asking;
      user.rank = one_in(3) ? static_cast<Priority>(1 + random_() % 2) : Priority::normal;
      const auto name = std::to_string(party) + (one_in(2) ? "a" : "b");
      const auto priority = static_cast<std::uint8_t>(random_() % 6);
      from_user(party,
                user.machine.request({name, priority, floor_indicator(user.rank, true)}, now_));
    }
  }

  void from_user(std::size_t party, const FloorParticipant::Outputs& outputs) {
    User& user = users_.at(party);
    for (const auto& output : outputs) {
      if (const auto* message = std::get_if<FloorMessage>(&output)) {
        post({party, true, encode_floor(*message)});
      } else if (std::holds_alternative<FloorParticipant::Granted>(output)) {
        REQUIRE(user.told == User::asking);
        user.told = User::talking;
      } else if (std::holds_alternative<FloorParticipant::Lost>(output)) {
        REQUIRE(user.told != User::quiet);
        user.told = User::quiet;
        user.next_key = now_ + 500ms;
      }
    }
    const State state = user.machine.state();
    const bool waits = state == State::pending_request || state == State::queued;
    REQUIRE((user.told == User::talking) == (state == State::has_permission));
    REQUIRE((user.told == User::asking) == waits);
    REQUIRE(user.machine.deadline().has_value() == (waits || state == State::pending_release));
  }

  void from_server(const FloorServer::Outputs& outputs) {
    for (const auto& output : outputs) {
      if (const auto* send = std::get_if<FloorServer::Send>(&output)) {
        if (send->message.kind == Kind::granted) REQUIRE(talker_ == send->to);
        post({send->to, false, encode_floor(send->message)});
      } else if (const auto* began = std::get_if<FloorServer::Began>(&output)) {
        REQUIRE(!talker_);
        talker_ = began->party;
        ++grants;
      } else {
        REQUIRE(talker_ == std::get<FloorServer::Ended>(output).party);
        talker_.reset();
      }
    }
    REQUIRE(server_.holder() == talker_);
    if (talker_) REQUIRE(server_.deadline().value() <= now_ + FloorTimers{}.silence);
  }

  std::mt19937 random_;
  FloorTime now_;
  FloorServer server_{FloorTimers{}, 1};
  std::array<User, 5> users_;
  std::multimap<FloorTime, Packet> packets_;
  std::optional<FloorServer::Party> talker_;
};

}  // namespace

// While packets are lost, a participant can be wrong about its permission. The server's holder,
// whose speech alone is forwarded, is checked at every event.
TEST_CASE("when the network loses and reorders then two never hold the floor and nothing sticks") {
  for (unsigned seed = 1; seed <= 100; ++seed) {
    INFO("seed ", seed);
    Network network(seed);
    const auto run = [&network](int seconds, bool all_agree) {
      for (int step = 0; step < seconds * 10; ++step) {
        network.step();
        if (all_agree) REQUIRE(network.in_state(Network::State::has_permission) <= 1);
      }
    };
    run(60, true);
    network.faulty = true;
    run(120, false);
    network.faulty = false;
    run(5, false);
    run(30, true);
    network.faulty = true;
    network.keys_pressed = false;
    run(60, false);
    network.require_rest();
    CHECK(network.grants > 10);
  }
}

}  // namespace mcptt::test
