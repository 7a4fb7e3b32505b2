#include "iwf/radio/outbox.hpp"

#include "tests/adapters/rig.hpp"

namespace iwf::radio::test {
namespace {

std::vector<Outbox::Item> drain(Outbox& outbox) {
  outbox.close();
  std::vector<Outbox::Item> items;
  while (auto item = outbox.pop()) items.push_back(std::move(*item));
  return items;
}

TEST_CASE("when the outbox overflows then the oldest speech goes and the order stays") {
  Outbox outbox;
  outbox.push({{}, Talkgroup{0}}, Talker{alice()});
  for (std::uint32_t i = 1; i <= Outbox::capacity; ++i) outbox.push({{}, Talkgroup{i}}, Speech{});
  outbox.push({{}, Talkgroup{9000}}, PriorityChange{Priority::emergency});
  outbox.push({{}, Talkgroup{9001}}, Idle{});

  const auto items = drain(outbox);
  REQUIRE(items.size() == Outbox::capacity);
  CHECK(items[0].channel.talkgroup == Talkgroup{0});
  CHECK(items[1].channel.talkgroup == Talkgroup{4});
  CHECK(items.back().channel.talkgroup == Talkgroup{9001});
  CHECK(std::is_sorted(items.begin(), items.end(), [](const auto& left, const auto& right) {
    return left.channel.talkgroup < right.channel.talkgroup;
  }));
  const auto drops = outbox.take_drops({}).value();
  CHECK(drops.speech == 3);
  CHECK(drops.others == 0);
  CHECK(!outbox.take_drops({}));
}

TEST_CASE("when the outbox is full with no speech then alerts and priorities outlast the rest") {
  Outbox outbox;
  outbox.push({}, AlertChange{alice(), true});
  outbox.push({}, PriorityChange{Priority::emergency});
  for (std::size_t i = 0; i < Outbox::capacity; ++i) outbox.push({}, Idle{});
  outbox.push({}, Speech{});

  const auto items = drain(outbox);
  REQUIRE(items.size() == Outbox::capacity);
  CHECK(std::holds_alternative<AlertChange>(items[0].indication));
  CHECK(std::holds_alternative<PriorityChange>(items[1].indication));
  CHECK(std::holds_alternative<Idle>(items.back().indication));
  const auto drops = outbox.take_drops({}).value();
  CHECK(drops.speech == 1);
  CHECK(drops.others == 2);
}

TEST_CASE("when the outbox is full then an incoming call and a call's end outlast the rest") {
  Outbox outbox;
  outbox.push({}, IncomingCall{alice()});
  outbox.push({}, CallChange{true});
  outbox.push({}, CallChange{false});
  for (std::size_t i = 0; i < Outbox::capacity; ++i) outbox.push({}, Idle{});

  const auto items = drain(outbox);
  CHECK(std::holds_alternative<IncomingCall>(items[0].indication));
  CHECK(!std::get<CallChange>(items[1].indication).active);
}

}  // namespace
}  // namespace iwf::radio::test
