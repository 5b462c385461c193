#include "drivers/commands/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

namespace episweep {
namespace {

std::vector<char*> argv_of(Words& words) {
  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);
  return argv;
}

/// Leads the streams that are kept from a child to us.
class Pipe {
 public:
  explicit Pipe(Streams streams) {
    if (pipe2(ends_.data(), O_CLOEXEC) != 0) {
      throw std::system_error(errno, std::generic_category(), "cannot start a program");
    }
    posix_spawn_file_actions_init(&actions_);
    if (streams != Streams::shared) take(STDOUT_FILENO);
    if (streams == Streams::everything_kept) take(STDERR_FILENO);
  }
  ~Pipe() {
    posix_spawn_file_actions_destroy(&actions_);
    for (const int end : ends_) {
      if (end >= 0) close(end);
    }
  }
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;

  const posix_spawn_file_actions_t* actions() const { return &actions_; }

  /// All that the child writes. Call it once, after the child has started.
  std::string drain() {
    close(ends_[1]);
    ends_[1] = -1;
    std::string text;
    std::array<char, 4096> buffer{};
    for (ssize_t size = 0; (size = read(ends_[0], buffer.data(), buffer.size())) != 0;) {
      if (size < 0 && errno != EINTR) break;
      if (size > 0) text.append(buffer.data(), size);
    }
    return text;
  }

 private:
  void take(int stream) { posix_spawn_file_actions_adddup2(&actions_, ends_[1], stream); }

  std::array<int, 2> ends_{};
  posix_spawn_file_actions_t actions_{};
};

std::optional<int> exit_status_of(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) return std::nullopt;
  }
  if (!WIFEXITED(status)) return std::nullopt;
  return WEXITSTATUS(status);
}

}  // namespace

Finished call(Words words, Streams streams) {
  const std::vector<char*> argv = argv_of(words);
  Pipe pipe(streams);
  pid_t child = 0;
  if (posix_spawnp(&child, argv[0], pipe.actions(), nullptr, argv.data(), environ) != 0) return {};
  std::string text = pipe.drain();
  return {exit_status_of(child), std::move(text)};
}

void become(Words words) {
  const std::vector<char*> argv = argv_of(words);
  execvp(argv[0], argv.data());
  const int error = errno;
  throw std::system_error(error, std::generic_category(), "cannot start " + words.front());
}

std::filesystem::path this_program() {
  return std::filesystem::read_symlink("/proc/self/exe");
}

}  // namespace episweep
