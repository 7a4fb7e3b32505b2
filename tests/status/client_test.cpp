#include "iwf/status/client.hpp"

#include <future>

#include "tests/status/rig.hpp"

namespace iwf::test {
namespace {

using status::Client;

Result<std::string> ask_while_serving(Loop& loop, Client& client, std::string_view command) {
  auto reply = std::async(std::launch::async, [&] {
    auto result = client.ask(command);
    loop.stop();
    return result;
  });
  loop.run();
  return reply.get();
}

}  // namespace

TEST_CASE_FIXTURE(StatusRig, "when the client asks then it gets the reply or the refusal") {
  auto client = Client::connect(path, patience);
  overview.group_rows.resize(2000, overview.group_rows[0]);
  CHECK(ask_while_serving(loop, *client, "groups")->ends_with(R"("talker":""}]})"));
  CHECK(has(ask_while_serving(loop, *client, "\x1b").error().message, R"(unknown command "\x1b")"));
}

TEST_CASE_FIXTURE(StatusRig, "when the client watches then it gets events, silence and the end") {
  auto client = Client::connect(path, patience);
  REQUIRE(ask_while_serving(loop, *client, "watch"));
  CHECK_FALSE(client->next_line(0s)->has_value());
  server->publish({.text = "first"});
  server->publish({.text = "second"});
  server.reset();
  CHECK(has(client->next_line(0s)->value(), "first"));
  CHECK(has(client->next_line(patience)->value(), "second"));
  CHECK(client->next_line(patience).error().message == path + ": iwfd closed the connection");
}

TEST_CASE_FIXTURE(StatusRig, "when the daemon hangs or is gone then the client says which") {
  CHECK(has(Client::connect(path, 20ms)->ask("groups").error().message, "no reply within 20 ms"));
  std::filesystem::create_hard_link(path, path + ".stale");
  server.reset();
  CHECK(has(Client::connect(path).error().message, "no such socket"));
  CHECK(has(Client::connect(path + ".stale").error().message, "nothing listens"));
}

}  // namespace iwf::test
