// A member that is slow, silent or refusing delays nobody, and ends with the current state.
#include <random>

#include "tests/controlling/home.hpp"

namespace iwf::test {

TEST_CASE("when 1,000 members on three peers are alerted then each is told at once") {
  Home home(home_settings([](Settings& settings, GroupSettings& group) {
    settings.peers.resize(3, settings.peers[0]);
    group.members.clear();
    for (std::size_t at = 0; at < 1000; ++at) {
      settings.users.push_back({user(std::to_string(at)), PeerId{at % 3}});
      group.members.push_back(settings.users.back().id);
    }
    group.affiliated = group.members;
  }));
  home.key(1001, emergency);
  REQUIRE(home.stack.sent.size() == 1000);
  CHECK(home.stack.sent[998]->route.peer == PeerId{2});
  home.stack.sent.pop_front();
  home.accept_all();
  home.ask(1001, Action::cancel_emergency);
  CHECK(home.stack.sent.size() == 1000);
}

TEST_CASE_FIXTURE(Home, "when a member is slow then it is told only how things stand by then") {
  join({"alice"});
  key(1001, peril);
  const auto slow = to("alice", Method::invite);
  key(1002, emergency);
  ask(1002, Action::cancel_emergency);
  accept_all();
  accept(slow);
  const Info last = to("alice", Method::invite)->info();
  CHECK((last.emergency == false && last.imminent_peril == false));
}

TEST_CASE_FIXTURE(Home, "when a member answers an INVITE after the cancel then it is corrected") {
  key(1001, emergency);
  const auto late = to("alice", Method::invite);
  ask(1001, Action::cancel_emergency);
  accept(to("alice", Method::message));
  accept(late);
  const auto correction = to("alice", Method::invite);
  CHECK((correction->info().emergency == false && correction->headers.priority == normal));
}

TEST_CASE_FIXTURE(Home, "when a member's dialog is stuck then a MESSAGE brings the emergency") {
  join({"alice"});
  key(1001, peril);
  const auto stuck = to("alice", Method::invite);
  accept_all();
  key(1001, emergency, true);
  accept_all();
  time.advance(settings.timers.emergency_wait);
  const auto message = to("alice", Method::message);
  CHECK((message->info().emergency == true && message->info().alert == true));
  accept(message);
  accept(stuck);
  CHECK(accept_all() == "alice re-INVITE");
}

TEST_CASE_FIXTURE(Home, "when a member fails an upgrade then it is reached in another way") {
  join({"alice", "bob", "carol", "dave"});
  key(1001, emergency);
  to("alice", Method::invite)->reply({.status = 488});
  to("bob", Method::invite)->reply({.status = 481});
  to("carol", Method::invite)->reply({.status = 503});
  to("dave", Method::invite)->reply({.status = 491});
  CHECK(to("alice", Method::message)->info().emergency == true);
  time.advance(2s);
  accept_all();
  REQUIRE(seen.size() == 3);
  CHECK((seen[0]->starts_dialog && !seen[1]->starts_dialog && !seen[2]->starts_dialog));
  for (const auto& sent : seen) CHECK(sent->info().emergency == true);
}

TEST_CASE_FIXTURE(Home, "when no ports are left for a member then a MESSAGE brings the emergency") {
  ports.capacity = 3;
  key(1001, emergency);
  CHECK(accept_all() == "alice INVITE, bob INVITE, carol INVITE, dave MESSAGE");
  ports.capacity = 4;
  time.advance(500ms);
  CHECK(accept_all() == "dave INVITE");
}

TEST_CASE("when requests arrive late, out of order or never then every member ends up right") {
  for (unsigned seed = 1; seed <= 400; ++seed) {
    CAPTURE(seed);
    std::mt19937 random(seed);
    Home home(home_settings(), seed % 2 == 0 ? rescue : medics);
    // What each member makes of the requests that reach it.
    std::map<Uri, std::set<std::string>> beliefs;
    const auto deliver = [&](std::size_t index, int status) {
      const auto request = home.stack.sent.at(index);
      home.stack.sent.erase(home.stack.sent.begin() + static_cast<std::ptrdiff_t>(index));
      const Info info = request->info();
      if (status != 503 && info.request_uri && request->open() && !request->cancelled) {
        auto& belief = beliefs[*info.request_uri];
        const auto note = [&](const std::string& subject, std::optional<bool> value) {
          if (value == true) belief.insert(subject);
          if (value == false) belief.erase(subject);
        };
        note("emergency", info.emergency);
        note("peril", info.emergency == true ? std::optional(false) : info.imminent_peril);
        if (info.alert == true || info.emergency != true)
          note(info.calling_user->str(), info.alert);
      }
      if (status == 200) return home.accept(request);
      request->reply(status == 0 ? time_out() : Response{status});
    };

    std::size_t asked = 0;
    for (int step = 0; step < 80; ++step) {
      if (const auto dice = random() % 10; dice < 2) {
        home.ask(random() % 2 == 0 ? 1001 : 1002, {.action = static_cast<Action>(random() % 5),
                                                   .priority = static_cast<Priority>(random() % 3),
                                                   .alert = random() % 2 == 0});
        ++asked;
      } else if (dice == 2) {
        home.time.advance(100ms * (random() % 30));
      } else if (!home.silent()) {
        deliver(random() % home.stack.sent.size(), std::array{200, 200, 200, 503, 0}[random() % 5]);
      }
    }
    for (int round = 0; round < 70; ++round) {
      while (!home.silent()) deliver(random() % home.stack.sent.size(), 200);
      home.time.advance(1s);
    }

    std::set<std::string> truth;
    if (home.group().emergency == "in-progress") truth.insert("emergency");
    if (home.group().imminent_peril == "in-progress") truth.insert("peril");
    for (const auto& owner : home.group().alerts) truth.insert(owner.str());
    for (const char* name : {"alice", "bob", "carol", "dave"})
      CHECK(beliefs[Uri(user(name))] == truth);
    CHECK(home.take<radio::Outcome>().size() == asked);
  }
}

}  // namespace iwf::test
