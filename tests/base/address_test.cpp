#include "iwf/base/address.hpp"

#include <doctest/doctest.h>

namespace iwf::test {

TEST_CASE("when an address is read then it gets its canonical spelling") {
  CHECK(Address::parse("127.0.0.1:5070", std::nullopt)->str() == "127.0.0.1:5070");
  CHECK(Address::parse("[0:0::1]", 5060)->str() == "[::1]:5060");
  CHECK(Address::parse(" Core.Example ", 5060)->str() == "core.example:5060");
}

TEST_CASE("when an address is malformed then it is refused") {
  for (const char* text : {"", "127.0.0.1", "::1:5060", "[::1:5060", "127.0.0.256:1", "a b:1",
                           "host:0", "host:65536", ":5060", "[host]:1"}) {
    CAPTURE(text);
    CHECK_FALSE(Address::parse(text, std::nullopt));
  }
}

}  // namespace iwf::test
