#pragma once

#include <functional>
#include <map>

#include "iwf/base/events.hpp"
#include "iwf/sip/tls_files.hpp"

namespace iwf::sip {

/// Takes over the OpenSSL contexts that Sofia makes. Sofia's own checks know no IP addresses and
/// no name other than the next hop's, and it tells nobody of a handshake that fails.
class Tls : Pinned {
 public:
  /// What the far end of a connection must show.
  struct Demand {
    /// Its certificate must have one of these. With none, the connection is a stranger's.
    std::vector<std::string> names;
    bool verify = true;
    /// The far end has the very address that requests are sent to.
    bool next_hop = false;
  };

  /// Both are called from inside Sofia.
  struct Owner {
    std::function<Demand(const Address& remote)> demand;
    std::function<void(const Address& remote, bool accepted, const std::string& cause)> failed;
  };

  Tls(const TlsSettings& settings, Events& events, Owner owner)
      : settings_(settings), events_(events), owner_(std::move(owner)) {}

  /// `add_listener` makes Sofia start TLS from the given folder. Throws std::runtime_error.
  void equip(const std::function<void(const char* folder)>& add_listener);
  /// The connection with `remote` showed a certificate with this name, or did not have to show one.
  bool may_be(const Address& remote, const std::string& name) const;

 private:
  struct Connection {
    Tls& tls;
    SSL* ssl;
    Address remote;
    Demand demand;
    bool failed = false;
  };

  static int connection_slot();
  static void on_progress(const SSL* ssl, int where, int result);
  static int on_certificate(X509_STORE_CTX* store, void* unused);
  void begin(SSL* ssl);
  void fail(Connection& connection, const std::string& cause) const;

  const TlsSettings& settings_;
  Events& events_;
  Owner owner_;
  std::optional<Credentials> credentials_;
  std::multimap<std::string, Connection> connections_;
};

}  // namespace iwf::sip
