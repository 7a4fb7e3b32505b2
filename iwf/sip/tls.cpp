#include "iwf/sip/tls.hpp"

#include <fmt/format.h>
#include <openssl/err.h>
#include <openssl/x509v3.h>

#include <array>
#include <stdexcept>

#include "iwf/loop/socket.hpp"
#include "mcptt/text.hpp"

namespace iwf::sip {
namespace {

constexpr int longest_chain = 8;
/// For TLS 1.2 (RFC 9325 4.2). Those of TLS 1.3 are all sound.
constexpr const char* sound_ciphers = "ECDHE+AESGCM:ECDHE+CHACHA20:DHE+AESGCM:!aNULL";

/// Sofia has no accessor for its context, but OpenSSL announces each new one.
thread_local SSL_CTX* newest_context = nullptr;

int context_slot() {
  static const int slot = SSL_CTX_get_ex_new_index(
      0, nullptr,
      [](void* context, void*, CRYPTO_EX_DATA*, int, long, void*) {
        newest_context = static_cast<SSL_CTX*>(context);
      },
      nullptr, nullptr);
  return slot;
}

/// RFC 5922 7.1: a SIP domain may also be given as a URI with no user.
bool has_sip_domain(X509* certificate, const std::string& name) {
  const Owned<GENERAL_NAMES, GENERAL_NAMES_free> names(static_cast<GENERAL_NAMES*>(
      X509_get_ext_d2i(certificate, NID_subject_alt_name, nullptr, nullptr)));
  for (int at = 0; at < sk_GENERAL_NAME_num(names.get()); ++at) {
    int type = 0;
    const auto* const value = static_cast<const ASN1_STRING*>(
        GENERAL_NAME_get0_value(sk_GENERAL_NAME_value(names.get(), at), &type));
    if (type != GEN_URI) continue;
    const std::string_view uri(reinterpret_cast<const char*>(ASN1_STRING_get0_data(value)),
                               ASN1_STRING_length(value));
    if (mcptt::text::equal_ignoring_case(uri, "sip:" + name)) return true;
  }
  return false;
}

bool has_name(X509* certificate, const std::string& name) {
  // RFC 5922 7.2 forbids wildcards.
  return X509_check_ip_asc(certificate, name.c_str(), 0) == 1 ||
         X509_check_host(certificate, name.data(), name.size(), X509_CHECK_FLAG_NO_WILDCARDS,
                         nullptr) == 1 ||
         has_sip_domain(certificate, name);
}

std::string subject_of(const X509* certificate) {
  std::array<char, 256> text{};
  X509_NAME_oneline(X509_get_subject_name(certificate), text.data(), text.size());
  return mcptt::text::printable(text.data());
}

}  // namespace

int Tls::connection_slot() {
  static const int slot = SSL_get_ex_new_index(
      0, nullptr, nullptr, nullptr, [](void*, void* data, CRYPTO_EX_DATA*, int, long, void*) {
        const auto* const ended = static_cast<Connection*>(data);
        if (!ended) return;
        auto& all = ended->tls.connections_;
        auto entry = all.lower_bound(ended->remote.str());
        while (&entry->second != ended) ++entry;
        all.erase(entry);
      });
  return slot;
}

void Tls::equip(const std::function<void(const char*)>& add_listener) {
  if (!credentials_) {
    auto read = Credentials::read(settings_);
    if (!read) throw std::runtime_error(read.error().message);
    credentials_ = std::move(*read);
    for (const auto& text : credentials_->warnings(settings_)) {
      events_.publish({Severity::warning, "link", text});
    }
  }
  const int slot = context_slot();
  newest_context = nullptr;
  add_listener(PlaceholderFolder().path());
  SSL_CTX* const context = newest_context;
  if (!context) throw std::runtime_error("cannot start TLS: Sofia-SIP does not use our OpenSSL");

  SSL_CTX_set_ex_data(context, slot, this);
  SSL_CTX_set_min_proto_version(context, TLS1_2_VERSION);
  SSL_CTX_set_cipher_list(context, sound_ciphers);
  SSL_CTX_set_dh_auto(context, 1);
  // A resumed session would pass over the check of the name.
  SSL_CTX_set_session_cache_mode(context, SSL_SESS_CACHE_OFF);
  SSL_CTX_set_num_tickets(context, 0);
  SSL_CTX_set_options(context,
                      SSL_OP_NO_TICKET | SSL_OP_NO_RENEGOTIATION | SSL_OP_IGNORE_UNEXPECTED_EOF);
  SSL_CTX_set_verify(context, SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT, nullptr);
  SSL_CTX_set_verify_depth(context, longest_chain);
  SSL_CTX_set_cert_verify_callback(context, on_certificate, nullptr);
  SSL_CTX_set_info_callback(context, on_progress);
  if (settings_.listen.empty()) {
    SSL_CTX_set_client_hello_cb(
        context, [](SSL*, int*, void*) { return SSL_CLIENT_HELLO_ERROR; }, nullptr);
  }
  if (const auto error = credentials_->install(context)) throw std::runtime_error(error->message);
}

void Tls::begin(SSL* ssl) {
  SocketAddress far;
  if (getpeername(SSL_get_fd(ssl), far.get(), &far.size) != 0) return;
  const Address remote = far.address();
  auto& connection =
      connections_.emplace(remote.str(), Connection{*this, ssl, remote, owner_.demand(remote)})
          ->second;
  SSL_set_ex_data(ssl, connection_slot(), &connection);

  const Demand& demand = connection.demand;
  if (SSL_is_server(ssl) == 1) {
    // Sofia would send our requests on a connection that comes from the next hop's own port.
    const bool asks = settings_.require_client_certificate || (demand.next_hop && demand.verify);
    if (!asks) SSL_set_verify(ssl, SSL_VERIFY_NONE, nullptr);
  } else if (!demand.names.empty() && !canonical_ip(demand.names.front())) {
    SSL_set_tlsext_host_name(ssl, demand.names.front().c_str());
  }
}

void Tls::on_progress(const SSL* ssl, int where, int result) {
  auto* const connection = static_cast<Connection*>(SSL_get_ex_data(ssl, connection_slot()));
  auto& self = *static_cast<Tls*>(SSL_CTX_get_ex_data(SSL_get_SSL_CTX(ssl), context_slot()));
  if (!connection) {
    if ((where & SSL_CB_HANDSHAKE_START) != 0) self.begin(const_cast<SSL*>(ssl));
  } else if (where == SSL_CB_READ_ALERT && result >> 8 == SSL3_AL_FATAL) {
    // In TLS 1.3 the refusal of our certificate comes after the handshake.
    const bool wants_one = (result & 0xff) == SSL_AD_CERTIFICATE_REQUIRED;
    self.fail(*connection,
              fmt::format("it refuses our TLS handshake: {}",
                          wants_one ? "certificate required" : SSL_alert_desc_string_long(result)));
  } else if ((where & SSL_CB_EXIT) != 0 && result <= 0 &&
             (ERR_peek_error() != 0 || BIO_should_retry(SSL_get_rbio(ssl)) == 0)) {
    self.fail(*connection, "the TLS handshake failed: " + openssl_cause("the connection closed"));
  }
}

int Tls::on_certificate(X509_STORE_CTX* store, void* /*unused*/) {
  const auto* const ssl =
      static_cast<SSL*>(X509_STORE_CTX_get_ex_data(store, SSL_get_ex_data_X509_STORE_CTX_idx()));
  auto* const connection = static_cast<Connection*>(SSL_get_ex_data(ssl, connection_slot()));
  if (!connection) return 0;
  const Demand& demand = connection->demand;
  if (!demand.verify && SSL_is_server(ssl) == 0) return 1;

  X509* const certificate = X509_STORE_CTX_get0_cert(store);
  const auto named = [&](const std::string& name) { return has_name(certificate, name); };
  std::string cause;
  if (X509_verify_cert(store) != 1) {
    cause = X509_verify_cert_error_string(X509_STORE_CTX_get_error(store));
  } else if (!demand.verify || std::any_of(demand.names.begin(), demand.names.end(), named)) {
    return 1;
  } else {
    X509_STORE_CTX_set_error(store, X509_V_ERR_HOSTNAME_MISMATCH);
    cause = demand.names.empty()
                ? "no peer has this address"
                : fmt::format("it does not have the name {}", fmt::join(demand.names, " or "));
  }
  connection->tls.fail(*connection, fmt::format("its certificate \"{}\" is rejected: {}",
                                                subject_of(certificate), cause));
  return 0;
}

void Tls::fail(Connection& connection, const std::string& cause) const {
  if (std::exchange(connection.failed, true)) return;
  owner_.failed(connection.remote, SSL_is_server(connection.ssl) == 1, cause);
}

bool Tls::may_be(const Address& remote, const std::string& name) const {
  const auto [first, last] = connections_.equal_range(remote.str());
  return std::any_of(first, last, [&](const auto& entry) {
    if (entry.second.failed || SSL_is_init_finished(entry.second.ssl) == 0) return false;
    X509* const certificate = SSL_get0_peer_certificate(entry.second.ssl);
    return !certificate || has_name(certificate, name);
  });
}

}  // namespace iwf::sip
