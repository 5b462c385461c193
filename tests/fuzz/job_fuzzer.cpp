// Reads the input as a job file if it has a line break, and as --set arguments otherwise.

#include "engine/base/text.hpp"
#include "engine/base/text_file.hpp"
#include "engine/base/text_names.hpp"
#include "engine/job/job_file.hpp"
#include "tests/fuzz/fuzzer.hpp"
#include "tests/support/declared_models.hpp"

namespace episweep::test {
namespace {

const std::string start = "model = flu\nnetwork = ring\n[parameters]\nb = 0.5\nN = 100\n";

Job job_of(const std::string& input, const Registry& registry) {
  // Neither way opens a file: `recall_job` never does, and --set may not name an edge list here.
  if (input.find('\n') != std::string::npos) {
    return recall_job(decode_text(start + input, "job.toml"), "job.toml", registry);
  }
  if (fold_name(input).find("edges") != std::string::npos) throw InputError("skipped");
  const std::vector<std::string_view> sets = split(input, '|');
  return parse_job(start, "job.toml", std::vector<std::string>(sets.begin(), sets.end()), registry);
}

bool reads_back(const Job& job, const Registry& registry) {
  try {
    const Job again = recall_job(to_toml(job), "out.h5", registry);
    for (std::size_t i = 0; i < job.axes.size(); ++i) {
      if (again.axes.at(i).values != job.axes[i].values) return false;
    }
    return again.settings->numbers == job.settings->numbers && differences(job, again).empty();
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

void fuzz(const std::string& input) {
  static const Registry registry = declared_models();
  const Job job = job_of(input, registry);
  require(reads_back(job, registry), "an accepted job reads back as itself:\n" + to_toml(job));
}

}  // namespace episweep::test
