#include "engine/job/job_file.hpp"

#include <gmock/gmock.h>

#include <fstream>
#include <set>

#include "tests/support/declared_models.hpp"

namespace episweep {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::StartsWith;
using Sets = std::vector<std::string>;

// Six lines, so that what a test adds is on line 7.
const std::string flu = R"(model = "flu"
network = "erdos-renyi"
replicas = 10
[parameters]
b = 0.5
N = 100
)";

Job parse(const std::string& text, const Sets& sets = {}) {
  return parse_job(text, "job.toml", sets, test::declared_models());
}

Job with(const Sets& sets) {
  return parse(flu + "mu = 4\n", sets);
}

std::string refusal(const std::string& text, const Sets& sets = {}) {
  try {
    return "accepted:\n" + to_toml(parse(text, sets));
  } catch (const InputError& error) {
    return error.what();
  }
}

TEST(JobFile, RefusesAModelWhoseParameterIsAlsoTheNetworks) {
  Registry registry;
  registry.add(std::make_shared<test::DeclaredModel>(
      Description{.name = "flu",
                  .summary = "with a death rate",
                  .on_network = true,
                  .parameters = {probability("b", "infection"), probability("mu", "death")},
                  .observables = {{.name = "infected", .meaning = ""}}}));
  const auto parse_on = [&](const std::string& network) {
    parse_job(flu + "mu = 0.5\n", "job.toml", std::vector{"network=" + network}, registry);
  };
  EXPECT_THAT(
      [&] { parse_on("erdos-renyi"); },
      testing::ThrowsMessage<InputError>(HasSubstr("mu is a parameter of the model flu and")));
  EXPECT_NO_THROW(parse_on("ring"));
}

TEST(JobFile, FillsInTheDefaults) {
  EXPECT_EQ(to_toml(with({})), R"(model = "flu"
network = "erdos-renyi"
replicas = 10
seed = 1
independent = false

[parameters]
b = 0.5
c = 0.1
update = "synchronous"
N = 100
mu = 4

[record]
observables = ["infected", "peak", "cut_off"]
series = false
samples = false
snapshots = []
)");
}

TEST(JobFile, AxesComeInDeclaredOrderWithTheLastRunningFastest) {
  const Job job = with({"seed=[7, 8]", "mu=[3]", "b=0.2:0.3:0.025"});
  EXPECT_THAT(job.settings->axes, ElementsAre("b", "mu", "seed"));
  ASSERT_EQ(job.points(), 10);
  EXPECT_EQ(job.point(3).number("b"), 0.225);
  EXPECT_EQ(job.stream_seed(3), 8);
  EXPECT_TRUE(job.axes[2].integer);
}

TEST(JobFile, ReadsWhatPeopleType) {
  const std::string expected = to_toml(with({"b=1", "N=1000"}));
  for (const char* text : {
           "Model = 'FLU'\nnetwork = \"Erdős–Rényi\"\nreplicas = 1e1\n[Parameters]\nB = 1\nn = "
           "1e3\nμ = 4",
           "model = flu\r\nnetwork = erdos_renyi # São Jo\xe3o\r\nreplicas = "
           "10.0\r\n[parameters]\r\n"
           "b = 1.0\r\nN = 1_000\r\n\"µ\" = '4'\r\n",
           "\xef\xbb\xbfmodel\u00a0= “flu”\nnetwork = ‘Erdos Renyi’\nreplicas = +10\n"
           "parameters = { MU = 4, b = 1, N = 1000.0 }\nrecord.series = False",
       }) {
    EXPECT_EQ(refusal(text), "accepted:\n" + expected);
  }
  const Job curve = parse("model = curve\n[parameters]\nβ_n = 3\nΩ = 2");
  EXPECT_EQ(curve.point(0).number("beta_n"), 3);
  EXPECT_EQ(curve.point(0).number("omega"), 2);
}

TEST(JobFile, ABadLineIsNamedWithItsFix) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"mu = 100", "lower mu or raise N"},
      {"mu = nan", "not a finite number"},
      {"mu = -inf", "not a finite number"},
      {"mu = −1", "mu = -1 is out of range"},
      {"mu = []", "empty list"},
      {"mu = [1, 2, 1.0]", "the value 1 twice"},
      {"mu = [[1]]", "where a number belongs"},
      {"mu = true", "not a finite number"},
      {"mu = .5", "a digit on each side"},
      {"mu = 0:4:1", "write a range as"},
      {"mu = {from = 0, to = 1, step = 0}", "step above 0"},
      {"mu = {from = 0, to = 1, step = -0.1}", "step above 0"},
      {"mu = {from = 1, to = 0, step = 0.1}", "backward"},
      {"mu = {from = 0, to = 1, step = 0.3}", "end it at 0.9 or 1.2"},
      {"mu = {from = 0, to = 1, step = 1e-9}", "the limit is 10000000"},
      {"mu = {from = 0, to = 1, count = 1e12}", "from 2 to 10000000"},
      {"mu = {from = 0, to = 1}", "either step or count"},
      {"mu = {from = 0, to = 1, stpe = 1}", "did you mean 'step'?"},
      {"mu = {from = 0, to = 1, count = 3, scale = 'log'}", "start above 0"},
      {"mu = " + std::string(100'000, '['), "nested more than 16"},
      {"a" + std::string(100'000, '.'), "nested more than 16"},
      {"c = 1.5\nmu = 1", "use a number from 0 to 1"},
      {"c = 0\nmu = 1", "never ends"},
      {"steps = 2.5\nmu = 1", "not a whole number"},
      {"steps = 2e9\nmu = 1", "from 0 to 1000000000"},
      {"steps = 4.000\nmu = 1", "write 4 or 4000"},
      {"steps = [10,240, 20,480]\nmu = 1", "thousands separator"},
      {"update = 'sequental'\nmu = 1", "did you mean 'sequential'?"},
      {"update = ['sequential', 'Sequential']\nmu = 1", "the value sequential twice"},
      {"stpes = 1", "did you mean 'steps'?"},
      {"L = 10", "not a parameter of the network erdos-renyi, but of square"},
      {"omega = 1", "not a parameter of the model flu, but of curve"},
      {"seed = 1", "belongs at the top"},
      {"series = true", "belongs under [record]"},
      {"B = 0.1", "given already, at job.toml:5"},
      {"b = 0.1", "redefine"},
      {"```toml", "remove the line"},
      {"[recrod]", "did you mean 'record'?"},
  };
  for (const auto& [line, fix] : cases) {
    EXPECT_THAT(refusal(flu + line), AllOf(StartsWith("job.toml:7: "), HasSubstr(fix)));
  }
}

TEST(JobFile, ADecimalCommaIsNeverMisread) {
  for (const std::string value :
       {"0,25", "'2,5'", "[2,5]", "[0,25]", "[0,05]", "[1,5, 2,5]", "[0.5, 1,5]", "[0,5,1,25]",
        "[0,1; 0,2]", "[1,\n2,5]", "{ from = 0, to = 1, step = 0,5 }", "{from=0,5,to=1,step=1}",
        "2,5e1"}) {
    const std::string line = "mu = " + value;
    EXPECT_THAT(refusal(flu + line), HasSubstr("decimal comma")) << value;
    EXPECT_THAT(refusal(flu, {"mu=" + value}), HasSubstr("decimal comma")) << value;
  }
  EXPECT_THAT(refusal(flu, {"mu=0:1:0,5"}), HasSubstr("decimal comma"));
  for (const std::string list :
       {"mu=[1,2,3]", "mu=[0,0.5]", "mu=[2, 5] # not 2,5", "N=[100,200]"}) {
    EXPECT_GT(with({list}).points(), 1) << list;
  }
}

TEST(JobFile, SaysWhatIsMissing) {
  EXPECT_THAT(refusal(""), HasSubstr("names no model"));
  EXPECT_THAT(refusal("modle = 'flu'"), HasSubstr("job.toml:1: unknown key 'modle'; did you mean"));
  EXPECT_THAT(refusal("model = 'flu'"), HasSubstr("names no network"));
  EXPECT_THAT(refusal(flu), HasSubstr("mu (mean number of neighbours) is missing"));
  EXPECT_THAT(refusal("model = 'curve'\nnetwork = 'ring'"),
              HasSubstr(":2: the model curve has no"));
  EXPECT_THAT(refusal("model = 'curve'", {"omega=-1.2"}), HasSubstr("drop the sign"));
}

TEST(JobFile, SetReachesEverySection) {
  const Job job = with({"replicas=1e3", "SEED=9007199254740991", "network=square", "mu=default",
                        "N=default", "l=8", "parameters.steps=5", "c=0.3", "c=0.4",
                        "record.series=true", "observables=[spread, infected]", "snapshots=0:4:2"});
  EXPECT_EQ(job.replicas, 1000);
  EXPECT_EQ(job.stream_seed(0), 9007199254740991);
  EXPECT_EQ(job.point(0).number("c"), 0.4);
  EXPECT_THAT(job.record.observables, ElementsAre(0, 3, 4));
  EXPECT_THAT(job.record.snapshots, ElementsAre(0, 2, 4));
}

TEST(JobFile, ABadSetIsNamedWithItsFix) {
  const std::vector<std::pair<Sets, std::string>> cases{
      {{"c"}, "write KEY=VALUE"},
      {{"c="}, "write KEY=VALUE"},
      {{"mu=200"}, "lower mu"},
      {{"mu=0:1"}, "from:to:step"},
      {{"mu=[1]\nb=[1]"}, "one value to each --set"},
      {{"replica=2"}, "did you mean 'replicas'?"},
      {{"stpes=default"}, "did you mean 'steps'?"},
      {{"replicas=0"}, "from 1 to 1000000000"},
      {{"replicas=[1, 2]"}, "cannot be swept"},
      {{"seed=9007199254740993"}, "out of range"},
      {{"b=0:1:1e-4", "c=0:1:1e-4"}, "the grid is too large"},
      {{"observables=[]"}, "empty list"},
      {{"observables=peak,infcted"}, "did you mean 'infected'?"},
      {{"observables=spread"}, "only on the networks square, ring"},
      {{"series=true"}, "give steps"},
      {{"series=2"}, "true or false"},
      {{"observables=peak", "steps=3", "series=true"}, "none of the recorded observables"},
      {{"steps=[3, 5]", "snapshots=[6]"}, "after the last step, 5"},
  };
  for (const auto& [sets, fix] : cases) {
    EXPECT_THAT(refusal(flu + "mu = 4", sets),
                AllOf(StartsWith("--set '" + sets.back().substr(0, 6)), HasSubstr(fix)));
  }
}

TEST(JobFile, SeriesRunToTheLongestTimeline) {
  const Job job = parse("model = 'curve'\nreplicas = 50", {"steps=[8, 3]", "series=true"});
  EXPECT_EQ(job.replicas, 1);
  EXPECT_EQ(job.timeline.steps, 8);
  EXPECT_EQ(job.timeline.interval, 0.5);
  EXPECT_EQ(job.layout().cells(), 10);
  EXPECT_THAT(refusal(to_toml(job), {"dt=[1, 2]"}), HasSubstr("different intervals"));
  EXPECT_THAT(refusal(to_toml(job), {"snapshots=1"}), HasSubstr("has no snapshots"));
}

TEST(JobFile, ReadsBackWhatItWrites) {
  const Job job = with({"b=0:0.8:0.004", "c={from=1e-4,to=1,count=9,scale=log}", "N=[50, 20]",
                        "mu={from=0, to=1, count=7}", "seed=[3]", "independent=true", "steps=9",
                        "series=true", "samples=true", "snapshots=[9, 0]"});
  const std::string text = to_toml(job);
  EXPECT_THAT(text, HasSubstr("b = { from = 0, to = 0.8, step = 0.004 }"));
  for (const Job& again : {parse(text), recall_job(text, "out.h5", test::declared_models())}) {
    EXPECT_EQ(to_toml(again), text);
    EXPECT_EQ(again.timeline.steps, 9);
    for (std::size_t i = 0; i < job.axes.size(); ++i) {
      EXPECT_EQ(again.axes.at(i).values, job.axes[i].values);
    }
  }
}

TEST(JobFile, DifferencesLeaveOutTheReplicas) {
  EXPECT_THAT(differences(with({}), with({"replicas=99", "c=0.1"})), IsEmpty());
  EXPECT_THAT(differences(with({}), with({"c=0.2", "mu=[4]", "steps=5", "samples=true"})),
              ElementsAre("c: 0.1 -> 0.2", "mu: 4 -> [4]", "samples: false -> true",
                          "steps: not given -> 5"));
}

TEST(JobFile, IndependentStreamsFollowThePointAndNotTheGrid) {
  const Job grid = with({"independent=true", "b=0:1:0.1", "c=0.1:1:0.1", "seed=[1, 2]"});
  std::set<std::uint64_t> seeds;
  for (std::size_t index = 0; index < grid.points(); ++index) seeds.insert(grid.stream_seed(index));
  EXPECT_EQ(seeds.size(), grid.points());
  EXPECT_EQ(with({"independent=true", "b=0.1", "c=0.2", "seed=2"}).stream_seed(0),
            grid.stream_seed(23));
}

TEST(JobFile, AnEdgeListCountsByItsContents) {
  const auto folder =
      std::filesystem::path(testing::TempDir()) / ("job \"" + std::to_string(getpid()));
  std::filesystem::create_directories(folder);
  std::ofstream(folder / "job.toml")
      << "model = 'flu'\nnetwork = 'file'\n[parameters]\nb = 1\nedges = 'a.txt'";
  std::ofstream(folder / "a.txt") << "1 2\n2 3\n";
  std::ofstream(folder / "b.csv") << "3,2\n2,1\n";
  const Registry registry = test::declared_models();
  const auto load = [&](const Sets& sets) { return load_job(folder / "job.toml", sets, registry); };

  const Job job = load({});
  EXPECT_EQ(job.settings->graph->sites(), 3);
  EXPECT_THAT(differences(job, load({"edges=b.csv"})), IsEmpty());
  EXPECT_EQ(parse(to_toml(job)).edges_digest, job.edges_digest);

  std::ofstream(folder / "a.txt") << "1 2\n1 3\n";
  EXPECT_THAT(differences(job, load({})), ElementsAre(StartsWith("the contents of edges")));
  EXPECT_THAT(refusal(to_toml(job)), HasSubstr("not the network that this job was run on"));

  std::filesystem::remove_all(folder);
  EXPECT_THAT(differences(job, recall_job(to_toml(job), "out.h5", registry)), IsEmpty());
}

}  // namespace
}  // namespace episweep
