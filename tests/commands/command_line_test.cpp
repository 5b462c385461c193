#include "drivers/commands/command_line.hpp"

#include <gmock/gmock.h>

#include <stdexcept>

#include "engine/base/error.hpp"

namespace episweep {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

struct Outcome {
  int status = 0;
  std::optional<Arguments> arguments{};
  std::string out{};
  std::string err{};
};

Outcome invoke(std::vector<std::string> words, const std::function<void()>& action = [] {}) {
  Outcome outcome;
  const std::vector<Command> commands{
      {.name = "mix",
       .summary = "Mixes files",
       .example = "episweep mix a b",
       .options = {{.name = "FILE", .help = "", .kind = Option::Kind::many, .required = true},
                   {.name = "--set", .help = "", .kind = Option::Kind::many},
                   {.name = "--output", .help = "", .short_name = "-o"},
                   {.name = "--overwrite", .help = "", .kind = Option::Kind::flag}},
       .run = [&](const Arguments& arguments, const Registry&) {
         outcome.arguments = arguments;
         action();
         return ExitStatus::stopped_early;
       }}};
  words.insert(words.begin(), "episweep");
  std::vector<char*> argv;
  argv.reserve(words.size());
  for (std::string& word : words) argv.push_back(word.data());
  testing::internal::CaptureStdout();
  testing::internal::CaptureStderr();
  outcome.status = command_line(static_cast<int>(argv.size()), argv.data(), Registry{}, commands);
  outcome.out = testing::internal::GetCapturedStdout();
  outcome.err = testing::internal::GetCapturedStderr();
  return outcome;
}

TEST(CommandLine, PassesWordsOnAsTheyWereTyped) {
  const Outcome outcome = invoke({"mix", "--set", "b=[1, 2]", "a b", "-o", "x.h5", "--set=c=0,2",
                                  "c,d", "--set", "--mem=1G", "mix"});
  ASSERT_EQ(outcome.status, 3) << outcome.err;
  EXPECT_THAT(outcome.arguments->list("FILE"), ElementsAre("a b", "c,d", "mix"));
  EXPECT_THAT(outcome.arguments->list("--set"), ElementsAre("b=[1, 2]", "c=0,2", "--mem=1G"));
  EXPECT_EQ(outcome.arguments->text("--output"), "x.h5");
  EXPECT_FALSE(outcome.arguments->has("--overwrite"));
  EXPECT_TRUE(invoke({"mix", "--overwrite", "a"}).arguments->has("--overwrite"));
}

TEST(CommandLine, HelpShowsTheExample) {
  const Outcome outcome = invoke({"mix", "--help"});
  EXPECT_EQ(outcome.status, 0);
  EXPECT_THAT(outcome.out, HasSubstr("Example:\n  episweep mix a b"));
}

TEST(CommandLine, BadUsageNamesTheFix) {
  const std::vector<std::pair<std::vector<std::string>, std::string>> cases{
      {{}, "a command is needed"},
      {{"mxi"}, "did you mean 'mix'?"},
      {{"mix"}, "FILE is required"},
      {{"mix", "a", "--ouptut=x"}, "did you mean --output?"},
      {{"mix", "a", "-o"}, "--output"},
      {{"mix", "a", "-o", "x", "-o", "y"}, "--output"},
      {{"mix", "a", "--overwrite=false"}, "overwrite"}};
  for (const auto& [words, message] : cases) {
    const Outcome outcome = invoke(words);
    EXPECT_EQ(outcome.status, 2) << message;
    EXPECT_THAT(outcome.err, HasSubstr(message));
    EXPECT_EQ(outcome.out, "");
  }
}

TEST(CommandLine, ExceptionsBecomeExitStatuses) {
  const Outcome refused = invoke({"mix", "a"}, [] { throw InputError("no {such} file"); });
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("no {such} file"));
  EXPECT_EQ(invoke({"mix", "a"}, [] { throw std::runtime_error("disk full"); }).status, 1);
}

TEST(Arguments, ParseValuesAndNameTheOption) {
  const Arguments arguments({{"--threads", {"4"}}, {"--limit", {"1h30m"}}, {"--at", {"0,5"}}});
  EXPECT_EQ(arguments.integer("--threads", 1, 8), 4);
  EXPECT_EQ(arguments.duration("--limit"), 5400);
  EXPECT_EQ(arguments.number("--absent"), std::nullopt);
  EXPECT_THAT([&] { arguments.number("--at"); },
              testing::ThrowsMessage<InputError>(HasSubstr("--at: '0,5' has a decimal comma")));
}

}  // namespace
}  // namespace episweep
