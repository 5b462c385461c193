// Loaded with LD_PRELOAD, this acts as NFS does when another node replaces an open file.
//
// At the read numbered $STALE_AT, the file $STALE_FILE.next is renamed to $STALE_FILE, and the read
// fails with ESTALE.

#include <sys/syscall.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <string>

namespace {

bool goes_stale(int descriptor) {
  static int reads = 0;
  const char* file = std::getenv("STALE_FILE");
  const char* number = std::getenv("STALE_AT");
  std::error_code ignored;
  return file != nullptr && number != nullptr &&
         std::filesystem::equivalent("/proc/self/fd/" + std::to_string(descriptor), file,
                                     ignored) &&
         std::to_string(++reads) == number &&
         std::rename((std::string(file) + ".next").c_str(), file) == 0;
}

}  // namespace

// NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): the library's are reserved
extern "C" ssize_t pread(int descriptor, void* buffer, size_t size, off_t offset) {
  if (!goes_stale(descriptor)) return syscall(SYS_pread64, descriptor, buffer, size, offset);
  errno = ESTALE;
  return -1;
}

extern "C" ssize_t pread64(int descriptor, void* buffer, size_t size, off64_t offset) {
  return pread(descriptor, buffer, size, offset);
}
// NOLINTEND(readability-inconsistent-declaration-parameter-name)
