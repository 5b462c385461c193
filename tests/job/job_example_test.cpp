#include "engine/job/job_example.hpp"

#include <gtest/gtest.h>

#include "engine/base/text.hpp"
#include "engine/job/job_file.hpp"
#include "tests/support/declared_models.hpp"

namespace episweep {
namespace {

/// The same job with only the keys that the model's example names.
std::string bare_job(const Description& model) {
  std::string text = "model = '" + model.name + "'\n";
  if (model.on_network) text += "network = '" + model.example.network + "'\n";
  if (model.compartments) {
    const std::string full = example_job(model);
    const std::size_t table = full.find("\n[compartments]");
    text += full.substr(table, full.find("\n[parameters]") - table);
  }
  text += "\n[parameters]\n";
  for (const auto& [key, value] : model.example.parameters) {
    text.append(key).append(" = ").append(value).append("\n");
  }
  return text;
}

TEST(JobExample, IsTheModelsExampleWithItsDefaultsWrittenOut) {
  for (const Registry& registry : {test::declared_models(), built_in_models()}) {
    for (const auto& model : registry.models()) {
      const Description& description = model->description();
      const Job full = parse_job(example_job(description), description.name, {}, registry);
      const Job bare = parse_job(bare_job(description), description.name, {}, registry);
      EXPECT_EQ(differences(full, bare), std::vector<std::string>{}) << description.name;
    }
  }
}

TEST(JobExample, NamesWhatItLeavesOut) {
  const std::string text = example_job(test::declared_models().find("flu")->description());
  for (const char* part : {"# steps =", "until it dies out", "# \"domains\",",
                           "only on square, ring", "(synchronous, sequential)"}) {
    EXPECT_NE(text.find(part), std::string::npos) << part << " is not in\n" << text;
  }
  for (const std::string_view line : split(text, '\n')) EXPECT_LE(line.size(), 100) << line;
}

}  // namespace
}  // namespace episweep
