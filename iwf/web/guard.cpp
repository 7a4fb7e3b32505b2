#include "iwf/web/guard.hpp"

#include <fmt/core.h>
#include <openssl/crypto.h>
#include <openssl/sha.h>

#include <algorithm>
#include <array>

#include "mcptt/text.hpp"

namespace iwf::web {
namespace {

/// The most that browsers allow. A display on a wall has nobody to type the token again.
constexpr std::chrono::seconds cookie_life = 400 * 24h;

/// Another site's page can reach us only under a name of its own (DNS rebinding). The port proves
/// nothing, and tunnels change it.
bool is_own_host(std::string_view header, const HttpSettings& settings) {
  const auto address = Address::parse(header, 80);
  if (!address) return false;
  const std::string host = mcptt::text::lower(address->host);
  const Address& own = settings.listen;
  return host == own.host || std::ranges::count(settings.hosts, host) != 0 ||
         (own.is_wildcard() && address->is_numeric()) ||
         (host == "localhost" && (own.is_loopback() || own.is_wildcard()));
}

/// Digests are compared, so that the time taken does not tell the token's length either.
bool is_same_secret(std::string_view shown, std::string_view token) {
  const auto digest = [](std::string_view text, auto& into) {
    return SHA256(reinterpret_cast<const unsigned char*>(text.data()), text.size(), into.data()) !=
           nullptr;
  };
  std::array<unsigned char, SHA256_DIGEST_LENGTH> left{};
  std::array<unsigned char, SHA256_DIGEST_LENGTH> right{};
  return digest(shown, left) && digest(token, right) &&
         CRYPTO_memcmp(left.data(), right.data(), left.size()) == 0;
}

/// Cookies do not tell ports apart, and one machine may run two gateways.
std::string cookie_name(const HttpSettings& settings) {
  return fmt::format("iwf_token_{}", settings.listen.port);
}

bool has_token_in_header(const Request& request, const HttpSettings& settings) {
  const auto [scheme, shown] = mcptt::text::cut(request.authorization, ' ');
  if (mcptt::text::equal_ignoring_case(scheme, "Bearer") && is_same_secret(shown, settings.token)) {
    return true;
  }
  const std::string wanted = cookie_name(settings);
  return std::ranges::any_of(mcptt::text::split(request.cookies, ";"), [&](auto cookie) {
    const auto [name, value] = mcptt::text::cut(cookie, '=');
    return name == wanted && is_same_secret(value, settings.token);
  });
}

/// Without a Path the cookie covers the page's folder, whatever a reverse proxy calls that. With
/// SameSite=Strict, a link from another site would be refused after the redirection.
Response cookie_for_token(const Request& request, const HttpSettings& settings) {
  Response response = text_response(303, "the token is now in a cookie");
  response.headers = {
      "Location: ./",
      fmt::format("Set-Cookie: {}={}; Max-Age={}; HttpOnly; SameSite=Lax{}", cookie_name(settings),
                  settings.token, cookie_life.count(), request.secure ? "; Secure" : "")};
  return response;
}

}  // namespace

std::optional<Response> intercept(const Request& request, const HttpSettings& settings) {
  if (request.host && !is_own_host(*request.host, settings)) {
    return text_response(421, "this host name is not served; add it to hosts under [status]");
  }
  if (settings.token.empty()) return std::nullopt;
  if (is_same_secret(request.parameter("token").value_or(""), settings.token)) {
    if (request.path() == "/") return cookie_for_token(request, settings);
    return std::nullopt;
  }
  if (has_token_in_header(request, settings)) return std::nullopt;
  Response refusal = text_response(401,
                                   "the token under [status] is missing or wrong: open "
                                   "/?token=TOKEN, or send \"Authorization: Bearer TOKEN\"");
  refusal.headers = {"WWW-Authenticate: Bearer"};
  return refusal;
}

}  // namespace iwf::web
