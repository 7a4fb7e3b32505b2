#pragma once

#include <openssl/ssl.h>

#include <filesystem>
#include <vector>

#include "iwf/base/settings.hpp"
#include "iwf/sip/sofia.hpp"

namespace iwf::sip {

/// What the PEM files of [tls] hold.
class Credentials {
 public:
  static Result<Credentials> read(const TlsSettings& settings);

  /// Replaces the context's certificate, key and authorities.
  std::optional<Error> install(SSL_CTX* context) const;
  /// What is amiss, but no reason to serve nobody.
  std::vector<std::string> warnings(const TlsSettings& settings) const;

 private:
  std::vector<Owned<X509, X509_free>> chain_;
  Owned<EVP_PKEY, EVP_PKEY_free> key_;
  Owned<X509_STORE, X509_STORE_free> authorities_;
};

/// Sofia starts TLS only from a folder with files of fixed names. This one holds no key, and a
/// certificate that vouches for nobody. Throws std::runtime_error if it cannot be made.
class PlaceholderFolder : Pinned {
 public:
  PlaceholderFolder();
  ~PlaceholderFolder();

  const char* path() const { return path_.c_str(); }

 private:
  std::filesystem::path path_;
};

/// The oldest cause in this thread's queue of OpenSSL errors, which stays as it is.
std::string openssl_cause(const char* otherwise);

}  // namespace iwf::sip
