#include "iwf/sip/tls_files.hpp"

#include <fmt/core.h>
#include <openssl/err.h>
#include <openssl/pem.h>

#include <stdexcept>

#include "iwf/sip/sofia_stack.hpp"
#include "mcptt/text.hpp"

namespace iwf::sip {
namespace {

using Certificates = std::vector<Owned<X509, X509_free>>;
using PemFile = Owned<BIO, BIO_free>;

Error pem_error(std::string_view key, const std::string& path, std::string_view cause) {
  ERR_clear_error();
  return {fmt::format("tls.{}: \"{}\" {}", key, mcptt::text::printable(path), cause)};
}

Result<PemFile> open_pem(std::string_view key, const std::string& path) {
  std::error_code error;
  const auto status = std::filesystem::status(path, error);
  if (error) return pem_error(key, path, "cannot be read: " + error.message());
  if (!std::filesystem::is_regular_file(status)) return pem_error(key, path, "is not a file");
  PemFile file(BIO_new_file(path.c_str(), "r"));
  if (file) return file;
  return pem_error(key, path, "cannot be read: " + std::generic_category().message(errno));
}

/// Else OpenSSL would ask at the terminal.
int refuse_passphrase(char* /*buffer*/, int /*size*/, int /*writing*/, void* asked) {
  if (asked) *static_cast<bool*>(asked) = true;
  return -1;
}

Result<Certificates> read_certificates(std::string_view key, const std::string& path) {
  const auto file = open_pem(key, path);
  if (!file) return file.error();
  Certificates found;
  while (X509* const next = PEM_read_bio_X509(file->get(), nullptr, refuse_passphrase, nullptr)) {
    found.emplace_back(next);
  }
  if (ERR_GET_REASON(ERR_peek_last_error()) != PEM_R_NO_START_LINE) {
    return pem_error(key, path, "holds a damaged certificate");
  }
  if (found.empty()) return pem_error(key, path, "holds no certificate in PEM form");
  ERR_clear_error();
  return found;
}

Result<Owned<EVP_PKEY, EVP_PKEY_free>> read_key(const std::string& path) {
  const auto file = open_pem("key", path);
  if (!file) return file.error();
  bool locked = false;
  Owned<EVP_PKEY, EVP_PKEY_free> key(
      PEM_read_bio_PrivateKey(file->get(), nullptr, refuse_passphrase, &locked));
  if (key) return key;
  return pem_error("key", path,
                   locked ? "needs a passphrase; store the key without one"
                          : "holds no private key in PEM form");
}

bool write_placeholder(const std::filesystem::path& folder) {
  const Owned<EVP_PKEY, EVP_PKEY_free> key(EVP_PKEY_Q_keygen(nullptr, nullptr, "ED25519"));
  const Owned<X509, X509_free> certificate(X509_new());
  // Without this empty one, Sofia would look in the working directory.
  const PemFile own(BIO_new_file((folder / "agent.pem").c_str(), "w"));
  const PemFile authorities(BIO_new_file((folder / "cafile.pem").c_str(), "w"));
  X509* const raw = certificate.get();
  return key && raw && own && authorities && X509_gmtime_adj(X509_getm_notBefore(raw), 0) &&
         X509_gmtime_adj(X509_getm_notAfter(raw), 0) && X509_set_pubkey(raw, key.get()) == 1 &&
         X509_sign(raw, key.get(), nullptr) > 0 &&
         PEM_write_bio_X509(authorities.get(), raw) == 1 && BIO_flush(authorities.get()) == 1;
}

}  // namespace

std::string openssl_cause(const char* otherwise) {
  const char* const cause = ERR_reason_error_string(ERR_peek_error());
  return cause ? cause : otherwise;
}

Result<Credentials> Credentials::read(const TlsSettings& settings) {
  Credentials read;
  read.authorities_.reset(X509_STORE_new());
  if (settings.authorities.empty()) {
    X509_STORE_set_default_paths(read.authorities_.get());
  } else {
    const auto trusted = read_certificates("authorities", settings.authorities);
    if (!trusted) return trusted.error();
    for (const auto& one : *trusted) X509_STORE_add_cert(read.authorities_.get(), one.get());
    // Whatever the file names is trusted, even if it is no root.
    X509_STORE_set_flags(read.authorities_.get(), X509_V_FLAG_PARTIAL_CHAIN);
  }
  if (settings.certificate.empty()) return read;

  auto chain = read_certificates("certificate", settings.certificate);
  if (!chain) return chain.error();
  auto key = read_key(settings.key);
  if (!key) return key.error();
  if (X509_check_private_key(chain->front().get(), key->get()) != 1) {
    return pem_error("key", settings.key,
                     "is not the key of the first certificate in tls.certificate");
  }
  read.chain_ = std::move(*chain);
  read.key_ = std::move(*key);
  return read;
}

std::optional<Error> Credentials::install(SSL_CTX* context) const {
  ERR_clear_error();
  SSL_CTX_set1_cert_store(context, authorities_.get());
  SSL_CTX_set_client_CA_list(context, nullptr);
  if (chain_.empty()) return std::nullopt;
  bool usable = SSL_CTX_use_certificate(context, chain_.front().get()) == 1 &&
                SSL_CTX_use_PrivateKey(context, key_.get()) == 1;
  for (std::size_t at = 1; usable && at < chain_.size(); ++at) {
    usable = SSL_CTX_add1_chain_cert(context, chain_[at].get()) == 1;
  }
  if (usable) return std::nullopt;
  Error error{"tls.certificate: it cannot be used: " + openssl_cause("OpenSSL refuses it")};
  ERR_clear_error();
  return error;
}

std::vector<std::string> Credentials::warnings(const TlsSettings& settings) const {
  std::vector<std::string> found;
  if (chain_.empty()) return found;
  if (X509_cmp_current_time(X509_get0_notAfter(chain_.front().get())) < 0) {
    found.emplace_back("tls.certificate has expired");
  }
  std::error_code ignored;
  using std::filesystem::perms;
  if ((std::filesystem::status(settings.key, ignored).permissions() & perms::others_read) !=
      perms::none) {
    found.emplace_back("tls.key can be read by every user; restrict it with chmod o-r");
  }
  return found;
}

std::optional<Error> check_tls_files(const TlsSettings& settings) {
  if (settings.certificate.empty() && settings.authorities.empty()) return std::nullopt;
  const auto credentials = Credentials::read(settings);
  if (!credentials) return credentials.error();
  const Owned<SSL_CTX, SSL_CTX_free> trial(SSL_CTX_new(TLS_method()));
  if (!trial) return Error{"cannot start OpenSSL: " + openssl_cause("no cause given")};
  return credentials->install(trial.get());
}

PlaceholderFolder::PlaceholderFolder() {
  std::error_code error;
  const auto parent = std::filesystem::temp_directory_path(error);
  std::string pattern = (error ? "/tmp" : parent) / "iwfd-XXXXXX";
  if (mkdtemp(pattern.data())) path_ = pattern;
  if (!path_.empty() && write_placeholder(path_)) return;
  const auto cause = std::generic_category().message(errno);
  std::filesystem::remove_all(path_, error);
  throw std::runtime_error(fmt::format("cannot start TLS: cannot write {}: {}", pattern, cause));
}

PlaceholderFolder::~PlaceholderFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

}  // namespace iwf::sip
