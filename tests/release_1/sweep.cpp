// A program that reads a job, runs it and reads the result: sweep JOB OUTPUT [KEY=VALUE...]

#include <spdlog/spdlog.h>

#include <iostream>
#include <string>
#include <vector>

#include "engine/base/error.hpp"
#include "engine/cluster/run_sweep.hpp"
#include "engine/store/result_reader.hpp"
#include "engine/sweep/job_file.hpp"

using namespace episweep;

int main(int argc, char** argv) try {
  spdlog::set_level(spdlog::level::err);
  const std::vector<std::string> overrides(argv + 3, argv + argc);
  const Registry registry = built_in_models();
  const Job job = load_job(argv[1], overrides, registry);
  const Job copy = parse_job(to_toml(job), argv[1], {}, registry);
  std::cout << "points " << job.points() << ", differences " << differences(job, copy).size();

  with_ranks([&](const Ranks& ranks) {
    const RunReport report =
        run_sweep(ranks, job, {.output = argv[2], .threads = 2, .quiet = true});
    std::cout << ", computed " << report.computed << ", complete " << report.progress.complete();
  });

  const ResultReader result(argv[2]);
  const Array first = result.read(result.observables().front());
  std::cout << ", " << first.name << ' ' << std::hexfloat << first.values.back() << '\n';
} catch (const InputError&) {
  std::cout << "refused\n";
}
