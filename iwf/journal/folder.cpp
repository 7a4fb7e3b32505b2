#include "iwf/journal/folder.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <sys/stat.h>

#include <filesystem>

#include "iwf/journal/inspection.hpp"

namespace iwf::journal {
namespace {

namespace fs = std::filesystem;

/// A disk that damages every file must not be filled by them. The last place is used again.
constexpr int most_kept_aside = 9;

std::string aside_name(const std::string& journal, int place) {
  return fmt::format("{}.damaged-{}", journal, place);
}

bool is_there(const std::string& path) {
  return access(path.c_str(), F_OK) == 0;
}

Failure system_failure() {
  return Failure(std::generic_category().message(errno));
}

}  // namespace

void Folder::claim() {
  // It holds people's positions.
  if (fs::create_directories(path_)) {
    fs::permissions(path_, fs::perms::others_all, fs::perm_options::remove);
  }
  struct stat held {};
  struct stat named {};
  if (lock_ && fstat(lock_.get(), &held) == 0 && stat(path_.c_str(), &named) == 0 &&
      held.st_dev == named.st_dev && held.st_ino == named.st_ino) {
    return;
  }
  // The lock is on the folder itself, so it needs no free space and no right to write.
  Descriptor folder(open(path_.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!folder) throw system_failure();
  if (flock(folder.get(), LOCK_EX | LOCK_NB) != 0) {
    if (errno != EWOULDBLOCK) throw system_failure();
    throw Refusal(
        fmt::format("another iwfd is using {}; each needs a state_dir of its own", path_));
  }
  lock_ = std::move(folder);
}

Folder::Stamp Folder::stamp() const {
  Stamp stamp;
  for (const std::string suffix : {"", "-wal", "-shm"}) {
    struct stat file {};
    if (stat((journal() + suffix).c_str(), &file) != 0) file = {};
    // Readers write to the index too.
    if (suffix == "-shm") file.st_mtim = {};
    stamp.push_back({static_cast<std::int64_t>(file.st_ino), file.st_size, file.st_mtim.tv_sec,
                     file.st_mtim.tv_nsec});
  }
  return stamp;
}

void Folder::discard_successor() const {
  for (const char* const suffix : {"", "-journal"}) unlink((successor() + suffix).c_str());
}

void Folder::promote_successor() const {
  int place = 1;
  while (place < most_kept_aside && (is_there(aside_name(journal(), place)) ||
                                     is_there(aside_name(journal(), place) + "-wal"))) {
    ++place;
  }
  const std::string aside = aside_name(journal(), place);
  fs::remove(aside + "-wal");
  for (const char* const suffix : {"", "-wal"}) {
    if (is_there(journal() + suffix)) fs::rename(journal() + suffix, aside + suffix);
  }
  for (const char* const suffix : {"-shm", "-journal"}) fs::remove(journal() + suffix);
  fs::rename(successor(), journal());
  if (fsync(lock_.get()) != 0) throw system_failure();
}

void Folder::resume_promotion() const {
  if (!is_there(journal()) && is_there(successor())) promote_successor();
}

std::string Folder::kept_aside() const {
  for (int place = most_kept_aside; place > 0; --place) {
    for (const char* const suffix : {"", "-wal"}) {
      if (auto name = aside_name(journal(), place) + suffix; is_there(name)) return name;
    }
  }
  return {};
}

}  // namespace iwf::journal
