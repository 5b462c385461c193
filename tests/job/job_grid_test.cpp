#include <gmock/gmock.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <random>

#include "engine/job/growth.hpp"
#include "engine/job/job_file.hpp"
#include "tests/support/declared_models.hpp"

namespace episweep {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

Job flu(const std::string& rest, const std::vector<std::string>& sets = {}) {
  return parse_job("model = 'flu'\nnetwork = 'ring'\n[parameters]\nN = 10\n" + rest,
                   std::filesystem::path(testing::TempDir()) / "job.toml", sets,
                   test::declared_models());
}

std::string refusal(const std::string& rest) {
  try {
    return "accepted:\n" + to_toml(flu(rest));
  } catch (const InputError& error) {
    return error.what();
  }
}

void write_table(const std::string& text) {
  std::ofstream(std::filesystem::path(testing::TempDir()) / "grid-rows.csv") << text;
}

TEST(Grid, RangesJoinInOrderAndAPlainListKeepsItsOwn) {
  EXPECT_THAT(flu("b = [0.9, {from = 0, to = 0.6, step = 0.3}, '0.2:0.4:0.1', 0]").axes[0].values,
              ElementsAre(0, 0.2, 0.3, 0.4, 0.6, 0.9));
  EXPECT_THAT(flu("b = [0.9, 0.1, 0.5]").axes[0].values, ElementsAre(0.9, 0.1, 0.5));
  EXPECT_THAT(refusal("b = [{from = 0, to = 0.9, count = 99998}, 1]"), HasSubstr("1 MiB"));
}

TEST(Grid, ATableReadsAlikeHoweverItWasSaved) {
  const std::string expected =
      to_toml(flu("[points]\nb = [0.5, 0.5]\nupdate = ['sequential', 'synchronous']"));
  for (const char* text :
       {"b,update\n0.5,sequential\n0.5,synchronous\n",
        "\xef\xbb\xbfUpdate;B\r\n\"Sequential\";0.5\r\n;\r\nsynchronous;5e-1\r\n",
        "# pairs\nb\tupdate\n\n0.5\tsequential\n0.5\tsynchronous",
        "b   update\n0.5 sequential\n0.5 synchronous\n",
        ",b,update\n0,0.5,sequential\n1,0.5,synchronous\n",
        "\"\",\"b\",\"update\"\n\"1\",0.5,sequential\n\"2\",0.5,synchronous\n"}) {
    write_table(text);
    EXPECT_EQ(to_toml(flu("[points]\nfile = 'grid-rows.csv'")), expected) << text;
  }
  write_table("note,b,update\n,0.5,sequential\nlast,0.5,synchronous\n");
  EXPECT_EQ(to_toml(flu("[points]\nfile = 'grid-rows.csv'\ncolumns = ['b', 'update']")), expected);

  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"", "empty"},
           {"b,c\n", "no values"},
           {"0.1,0.2\n0.3,0.4\n", "must name the parameters"},
           {"b,c\n0.1\n", "grid-rows.csv:2: 'c' has no value"},
           {"b,c\n0,1,0,2\n", "decimal point"},
           {"b;c\n0,1;0,2\n", "decimal comma"},
           {"b,b\n0.1,0.2\n", "given already"},
           {"b,note\n0.1,first\n", "the column 'note' is no parameter"},
           {"b\n2\n", "b = 2 is out of range"}}) {
    write_table(text);
    EXPECT_THAT(refusal("[points]\nfile = 'grid-rows.csv'"), HasSubstr(message));
  }
}

TEST(Grid, RefusesPointsThatMakeNoTable) {
  EXPECT_THAT(refusal("[points]\nb = [0.1, 0.2]\nc = [0.3]"), HasSubstr("have 2 and 1 values"));
  EXPECT_THAT(refusal("[points]\nb = [0.1, 0.1]\nc = [1, 1]"), HasSubstr("b = 0.1, c = 1 twice"));
  EXPECT_THAT(refusal("[points]\nb = 0.1"), HasSubstr("needs a list"));
  EXPECT_THAT(refusal("b = 1\n[points]\nb = [0.1]"), HasSubstr("given already"));
  EXPECT_THAT(refusal("b = 1\n[points]\nreplicas = [1]"), HasSubstr("belongs at the top"));
  EXPECT_THAT(refusal("b = 1\n[points]\ncolumns = ['b']"), HasSubstr("name it with file"));
}

/// b, c and update each as a value, an axis or a column of [points].
Job random_job(std::mt19937& random) {
  std::string parameters;
  std::string points;
  for (const std::string name : {"b", "c", "update"}) {
    std::vector<std::string> values{"0.1", "0.2", "0.3"};
    if (name == "update") values = {"'synchronous'", "'sequential'"};
    std::shuffle(values.begin(), values.end(), random);
    const auto form = random() % 5;
    std::string list = values[0];
    for (std::size_t i = 1; i < (form == 1 ? 2 : values.size()); ++i) list += ", " + values[i];
    (form == 1 ? points : parameters) += name + " = " + (form == 0 ? values[0] : "[" + list + "]");
    (form == 1 ? points : parameters) += '\n';
  }
  return flu(parameters + "[points]\n" + points);
}

std::vector<std::string> spelt_points(const Job& job) {
  std::vector<std::string> points(job.points());
  for (std::size_t index = 0; index < points.size(); ++index) {
    for (const char* name : {"b", "c", "update"})
      points[index] += value_text(job.point(index), name);
  }
  return points;
}

TEST(Growth, AJobEmbedsExactlyWhenAllItsPointsAreThere) {
  std::mt19937 random(1);
  int embedded = 0;
  for (int trial = 0; trial < 300; ++trial) {
    const std::vector<Job> jobs{random_job(random), random_job(random)};
    const std::vector<std::string> inner = spelt_points(jobs[0]);
    const std::vector<std::string> outer = spelt_points(jobs[1]);
    const Embedding found = embed(jobs[0], jobs[1]);
    ASSERT_EQ(found.obstacles.empty(),
              std::all_of(inner.begin(), inner.end(), [&](const std::string& point) {
                return std::count(outer.begin(), outer.end(), point) == 1;
              }));
    for (std::size_t i = 0; i < found.places.size(); ++i)
      ASSERT_EQ(outer[found.places[i]], inner[i]);
    embedded += found.places.empty() ? 0 : 1;

    const Job both = spanning_job(jobs);
    for (const Job& job : jobs) ASSERT_THAT(embed(job, both).obstacles, IsEmpty());
    ASSERT_EQ(spelt_points(recall_job(to_toml(both), "out.h5", test::declared_models())),
              spelt_points(both));
  }
  EXPECT_GT(embedded, 30);
}

}  // namespace
}  // namespace episweep
