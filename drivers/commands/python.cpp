#include "drivers/commands/python.hpp"

#include <cstdlib>
#include <filesystem>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <system_error>

#include "drivers/commands/process.hpp"

namespace episweep {
namespace {

namespace fs = std::filesystem;

/// Succeeds in a Python that can draw. Looking for the modules is far quicker than importing them.
constexpr const char* probe = R"(
import sys
from importlib.util import find_spec
toml = "tomllib" if sys.version_info >= (3, 11) else "tomli"
needed = ("matplotlib", "xarray", "h5netcdf", "h5py", toml)
sys.exit(sys.version_info < (3, 9) or not all(map(find_spec, needed)))
)";

/// Puts the package's folder in place of the working directory on the module path, so that a
/// user's own random.py cannot stand in for the library's.
constexpr const char* launcher = R"(
import sys
folder, module = sys.argv.pop(1), sys.argv.pop(1)
sys.path[:] = [entry for entry in [folder] + sys.path if entry]
import runpy
runpy.run_module(module, run_name="__main__")
)";

constexpr const char* what_to_install =
    "Python 3.9 or later with matplotlib, xarray, h5netcdf, h5py and, before Python 3.11, tomli.\n"
    "On Debian or Ubuntu:\n"
    "  sudo apt-get install python3-matplotlib python3-xarray python3-h5netcdf python3-tomli\n"
    "Elsewhere:\n"
    "  python3 -m pip install matplotlib xarray h5netcdf h5py tomli\n"
    "EPISWEEP_PYTHON names the interpreter to use. `episweep show` and `export` need no Python.";

bool can_draw(const std::string& python) {
  return call({python, "-c", probe}, Streams::everything_kept).status == 0;
}

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value ? value : "";
}

std::string find_python() {
  if (std::string chosen = environment("EPISWEEP_PYTHON"); !chosen.empty()) {
    if (can_draw(chosen)) return chosen;
    throw std::runtime_error("EPISWEEP_PYTHON is '" + chosen + "', which is not a " +
                             what_to_install);
  }
  // The first on PATH often belongs to pyenv or conda, and lacks the system's modules.
  std::istringstream folders(environment("PATH"));
  for (std::string folder; std::getline(folders, folder, ':');) {
    std::string python = (fs::path(folder) / "python3").string();
    if (!folder.empty() && can_draw(python)) return python;
  }
  throw std::runtime_error(std::string("pictures need ") + what_to_install);
}

/// The folder that holds the package, or "" to leave the search to Python.
std::string find_package() {
  std::error_code ignored;
  const fs::path prefix = fs::read_symlink("/proc/self/exe", ignored).parent_path().parent_path();
  for (const fs::path& folder :
       {prefix / "share/episweep/python", fs::path(linked_python_folder())}) {
    if (fs::exists(folder / "episweep/__init__.py", ignored)) return folder.string();
  }
  return "";
}

}  // namespace

ExitStatus run_python(const std::string& module, const std::vector<std::string>& arguments) {
  std::vector<std::string> words{find_python(), "-B", "-c", launcher, find_package(), module};
  words.insert(words.end(), arguments.begin(), arguments.end());
  const std::optional<int> status = call(words, Streams::shared).status;
  if (!status) throw std::runtime_error(words.front() + " was killed before it had finished");
  if (*status == 0) return ExitStatus::complete;
  return *status == 2 ? ExitStatus::bad_input : ExitStatus::failure;
}

}  // namespace episweep
