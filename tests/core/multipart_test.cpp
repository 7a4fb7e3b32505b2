#include "mcptt/multipart.hpp"

#include "tests/core/support.hpp"

namespace mcptt::test {

namespace {

using Parts = std::vector<Part>;

Result<Parts> split_at_b(std::string_view body) {
  return split_parts("multipart/mixed;boundary=b", body);
}

}  // namespace

TEST_CASE("when a body is not multipart then it is its own only part") {
  CHECK(must(split_parts("Application/SDP ; charset=x", "v=0")) ==
        Parts{{"application/sdp", "v=0"}});
  CHECK(must(split_parts("", "\r\n")).empty());
  CHECK_REFUSED(split_parts("", "v=0"), "no Content-Type");
  CHECK(join_parts({}) == Part{});
  CHECK(join_parts({{"a/b", "x"}}) == Part{"a/b", "x"});
}

TEST_CASE("when parts are joined then the boundary is in none of them") {
  CHECK(join_parts({{"a/b", "1\r\n"}, {"c/d", "--mcptt-part"}}) ==
        Part{"multipart/mixed;boundary=mcptt-part-1",
             "--mcptt-part-1\r\nContent-Type: a/b\r\n\r\n1\r\n\r\n"
             "--mcptt-part-1\r\nContent-Type: c/d\r\n\r\n--mcptt-part\r\n--mcptt-part-1--\r\n"});
}

TEST_CASE("when a body has a preamble, padding, folded headers and bare LF then it is split") {
  CHECK(must(split_parts(R"(Multipart/Mixed; x=y; BOUNDARY="a b=c")",
                         "preamble\n--a b=c \t\ncontent-type:\n A/B;\n\tq=1\nContent-Length:  1\n\n"
                         "1\n--a b=c\r\n\r\n2\r\n--a b=c--\r\nepilogue")) ==
        Parts{{"a/b", "1"}, {"text/plain", "2"}});
}

TEST_CASE("when a line merely starts with the boundary then it is content") {
  CHECK(must(split_at_b("--b\r\n\r\n--bb\r\n--b--x\r\n --b\r\n--b--")) ==
        Parts{{"text/plain", "--bb\r\n--b--x\r\n --b"}});
}

TEST_CASE("when a part has only headers, or nothing, then the next part is not swallowed") {
  CHECK(must(split_at_b(
            "--b\r\nContent-Type: a/b\r\n--b\r\n--b\r\nContent-Type: c/d\r\n\r\nx\r\n--b--")) ==
        Parts{{"a/b", ""}, {"text/plain", ""}, {"c/d", "x"}});
}

TEST_CASE("when multiparts nest then the leaves come out, down to a limit") {
  Part whole{"a/b", "leaf"};
  for (std::size_t depth = 1; depth <= 3; ++depth) {
    whole = join_parts({whole, {"c/d", "beside"}});
    CHECK(must(split_parts(whole.type, whole.content)).size() == depth + 1);
  }
  whole = join_parts({whole, {"c/d", "beside"}});
  CHECK_REFUSED(split_parts(whole.type, whole.content), "nested too deeply");
}

TEST_CASE("when a multipart body is malformed then the cause is told") {
  using namespace std::string_view_literals;
  CHECK_REFUSED(split_parts("multipart/mixed", "--b\r\n\r\n--b--"), "no boundary");
  CHECK_REFUSED(split_at_b("--b\r\n\r\ncut short"), "closing boundary");
  CHECK_REFUSED(split_at_b("--b\r\nContent-Type: a\0/b\r\n\r\nx\r\n--b--"sv), "malformed header");
  CHECK_REFUSED(split_at_b("--b\r\nno colon\r\n\r\nx\r\n--b--"), "malformed header");
  const auto many = join_parts(Parts(most_parts + 1, {"a/b", "x"}));
  CHECK_REFUSED(split_parts(many.type, many.content), "more than 16 parts");
}

}  // namespace mcptt::test
