// Members and radios all ask at once, on a network that delays and loses what the gateway sends.
#include <random>

#include "tests/controlling/home.hpp"

namespace iwf::test {
namespace {

constexpr std::array storm_names{"alice", "bob", "carol", "dave", "erin"};

Settings storm_settings(unsigned seed) {
  return home_settings([seed](Settings& settings, GroupSettings& group) {
    std::mt19937 random(seed);
    const auto sometimes = [&] { return random() % 4 == 0; };
    if (sometimes()) settings.timers.emergency_limit = 9s;
    if (sometimes()) group.calls.limit = 7s;
    if (sometimes()) group.calls.least_members = 2;
    if (sometimes()) group.calls.most_members = 2;
    if (sometimes()) group.calls.required = {user("bob")};
    group.calls.abandon_without_required = sometimes();
    group.calls.ends_with_initiator = sometimes();
  });
}

class HomeStorm : public Home {
 public:
  explicit HomeStorm(unsigned seed)
      : Home(storm_settings(seed), seed % 2 == 0 ? rescue : medics), random_(seed) {
    if (seed % 5 == 0) ports.capacity = 2;
  }

  void step() {
    const std::string name = storm_names.at(pick(storm_names.size()));
    switch (pick(16)) {
      case 0: radio_asks(); break;
      case 1:
      case 2: member_invites(name); break;
      case 3: member_writes(name); break;
      case 4: member_leaves(name); break;
      case 5: time.advance(100ms * pick(25)); break;
      case 6:
      case 7: follow_up(); break;
      default:
        if (!silent()) deliver(std::array{200, 200, 200, 200, 503, 481, 491, 0}.at(pick(8)));
    }
    read_answers();
  }

  void calm_down() {
    for (int round = 0; round < 100; ++round) {
      for (const Asked& asked : open_) asked.given->prack();
      for (read_answers(); !silent(); read_answers()) deliver(200);
      time.advance(1s);
    }
  }

  void check() {
    std::set<std::string> truth;
    if (group().emergency == "in-progress") truth.insert("emergency");
    if (group().imminent_peril == "in-progress") truth.insert("peril");
    for (const auto& owner : group().alerts) truth.insert(owner.str());
    for (const std::string name : {"alice", "bob", "carol", "dave"}) {
      CAPTURE(name);
      CHECK(listed(beliefs_[name]) == listed(truth));
    }
    CHECK(open_.empty());

    gateway.shut_down();
    calm_down();
    CHECK((gateway.quiet() && ports.in_use == 0));
    std::multiset<std::uint64_t> answered;
    for (const auto& outcome : take<radio::Outcome>()) answered.insert(outcome.ticket);
    CHECK(answered == tickets_);
  }

 private:
  struct Asked {
    std::string name;
    Info info;
    GivenPtr given;
    /// How long the log was when it was sent.
    std::size_t since = 0;
    bool in_emergency = false;
  };

  static std::string listed(const std::set<std::string>& items) {
    std::string list;
    for (const auto& item : items) list += item + " ";
    return list;
  }

  unsigned pick(std::size_t count) { return static_cast<unsigned>(random_() % count); }

  Info any_indications() {
    const std::array<Info, 8> all{{{},
                                   {.emergency = true, .alert = false},
                                   {.emergency = true, .alert = true},
                                   {.imminent_peril = true},
                                   {.emergency = false},
                                   {.emergency = false, .alert = false},
                                   {.imminent_peril = false},
                                   {}}};
    return all.at(pick(all.size()));
  }

  void radio_asks() {
    const std::uint64_t ticket = *tickets_.insert(tickets_.size());
    ask(1001 + pick(2), {.action = static_cast<Action>(pick(5)),
                         .priority = static_cast<Priority>(pick(3)),
                         .alert = pick(2) == 0,
                         .ticket = ticket});
  }

  void member_invites(const std::string& name) {
    if (pick(4) == 0 && dialogs.contains(name)) forgotten_.insert(dialogs.extract(name).mapped());
    Info info = any_indications();
    const auto known = dialogs.find(name);
    if (known == dialogs.end() && info.emergency != true && info.imminent_peril != true) info = {};
    const Request request = invitation(name, info, static_cast<Priority>(pick(3)));
    Asked asked{name, info, nullptr, log.size(), group().emergency == "in-progress"};
    asked.given = known == dialogs.end() ? stack.give(request, settings.controlling_psi)
                                         : stack.give(request, known->second);
    open_.push_back(std::move(asked));
  }

  void member_writes(const std::string& name) {
    const std::array<Info, 4> all{
        {{.alert = true}, {.alert = false}, {.emergency = false}, {.imminent_peril = false}}};
    const Info& info = all.at(pick(all.size()));
    open_.push_back({name, info, message(name, info)});
  }

  void member_leaves(const std::string& name) {
    if (auto known = dialogs.extract(name)) stack.give({Method::bye}, known.mapped());
  }

  void follow_up() {
    if (open_.empty()) return;
    const GivenPtr given = open_.at(pick(open_.size())).given;
    pick(3) == 0 ? given->cancel() : given->prack();
  }

  void believe(const std::string& name, const McpttId& about, const Info& info) {
    const auto note = [&](const std::string& subject, std::optional<bool> value) {
      if (value == true) beliefs_[name].insert(subject);
      if (value == false) beliefs_[name].erase(subject);
    };
    note("emergency", info.emergency);
    note("peril", info.emergency == true ? std::optional(false) : info.imminent_peril);
    if (info.alert == true || info.emergency != true) note(about.str(), info.alert);
  }

  void read_answers() {
    for (const Asked& asked : std::exchange(open_, {})) {
      const int status = asked.given->status();
      if (status < 200) {
        open_.push_back(asked);
        continue;
      }
      if (status == 481) dialogs.erase(asked.name);
      if (status == 200) believe(asked.name, user(asked.name), asked.info);
      const Info said = asked.given->info();
      believe(asked.name, user(asked.name),
              {.alert = said.alert == true ? said.alert : std::nullopt});
      if (status == 403 && said.alert == false && asked.info.emergency == false) {
        believe(asked.name, user(asked.name), {.alert = false});
      }
      if (status != 200) continue;
      believe(asked.name, user(asked.name), said);
      if (asked.info.emergency == true) CHECK(was_in_emergency(asked));
      if (!asked.given->dialog) continue;
      dialogs[asked.name] = asked.given->dialog;
      asked.given->ack();
    }
  }

  bool was_in_emergency(const Asked& asked) const {
    return asked.in_emergency ||
           std::any_of(log.begin() + static_cast<std::ptrdiff_t>(asked.since), log.end(),
                       [](const Event& event) {
                         return event.text.starts_with("priority is now emergency");
                       });
  }

  /// Status 0 is a request that arrives, and whose answer is lost.
  void deliver(int status) {
    const auto at = stack.sent.begin() + pick(stack.sent.size());
    const SentPtr request = *at;
    stack.sent.erase(at);
    const Info info = request->info();
    if (forgotten_.contains(request->dialog)) status = 481;
    // Receipts and requests that the gateway has withdrawn change nobody's mind.
    if (info.request_uri && request->open() && !request->cancelled && !info.alert_received &&
        !info.emergency_received && (status == 200 || status == 0)) {
      const std::string name(info.request_uri->user());
      believe(name, *info.calling_user, info);
      if (request->starts_dialog && status == 200) dialogs[name] = request->dialog;
    }
    if (status == 200) return accept(request);
    request->reply(status == 0 ? time_out() : Response{status});
  }

  std::mt19937 random_;
  std::vector<Asked> open_;
  std::set<DialogPtr> forgotten_;
  std::multiset<std::uint64_t> tickets_;
  /// What each member makes of the requests and answers that reach it.
  std::map<std::string, std::set<std::string>> beliefs_;
};

}  // namespace

TEST_CASE("when members and radios all ask at once then each is answered and none is left stale") {
  for (unsigned seed = 1; seed <= 200; ++seed) {
    CAPTURE(seed);
    HomeStorm storm(seed);
    for (unsigned step = 0; step < 10 + seed % 150; ++step) storm.step();
    storm.calm_down();
    storm.check();
  }
}

}  // namespace iwf::test
