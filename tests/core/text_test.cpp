#include "mcptt/text.hpp"

#include <cstdint>

#include "tests/core/support.hpp"

namespace mcptt::test {

TEST_CASE("when text is cut and split then blanks and empty pieces go") {
  using Pieces = std::vector<std::string_view>;
  CHECK(text::trim(" \t\r\n").empty());
  CHECK(text::split(" a ;; b c,", ";,") == Pieces{"a", "b c"});
  CHECK(text::cut(" a = b = c ", '=').first == "a");
  CHECK(text::cut(" a = b = c ", '=').second == "b = c");
  CHECK(text::cut("a", '=').second.empty());
  CHECK(text::lower("AZ[@\xc3\x89") == "az[@\xc3\x89");
  CHECK(text::equal_ignoring_case("Udp", "uDP"));
  CHECK_FALSE(text::equal_ignoring_case("udp", "udptl"));
}

TEST_CASE("when a number is read then all the text must be digits that fit") {
  CHECK(text::number<std::uint8_t>("255") == 255);
  for (const auto* bad : {"", "256", "-1", "+1", " 1", "1x", "0x1"}) {
    CHECK_FALSE(text::number<std::uint8_t>(bad));
  }
}

TEST_CASE("when UTF-8 is ill-formed then it has no length") {
  CHECK(text::utf8_length("\U0010FFFF") == 4);
  CHECK(text::utf8_length("\uD7FF") == 3);
  for (const auto* bad :
       {"", "\x80", "\xc0\xaf", "\xe0\x9f\xbf", "\xed\xa0\x80", "\xe2\x82", "\xe2\x82x",
        "\xf0\x8f\xbf\xbf", "\xf4\x90\x80\x80", "\xf5\x80\x80\x80"}) {
    CHECK(text::utf8_length(bad) == 0);
  }
}

TEST_CASE("when text is made printable then letters stay and whatever steers a terminal goes") {
  CHECK(text::printable("Zo\u00EB\u00A0\u6D88\U0001F692~") == "Zo\u00EB\u00A0\u6D88\U0001F692~");
  CHECK(text::printable("\x1b[m\r\n\x7f\xff\xc2\x9b") == R"(\x1b[m\x0d\x0a\x7f\xff\xc2\x9b)");
  CHECK(text::printable("\u2028") == R"(\xe2\x80\xa8)");
  CHECK(text::printable(std::string{'\xe2', '\x80', '\xae'}) == R"(\xe2\x80\xae)");
}

}  // namespace mcptt::test
