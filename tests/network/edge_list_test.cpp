#include "engine/network/edge_list.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <fstream>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include "engine/base/error.hpp"
#include "engine/random/stream.hpp"
#include "tests/network/reading.hpp"

namespace episweep::test {
namespace {

using Header = EdgeListOptions::Header;

TEST(EdgeList, ReadsTheFormsThatPeopleHave) {
  for (const char* text : {
           "0 1\n1 2\n",
           "1 2\n2 3",
           "  10   200 \n\n3000\t200\t\n",
           "9 10\n10 18446744073709551615\n",
           "# Directed graph\n# FromNodeId\tToNodeId\n0\t1\n1\t2\n",
           "% sym unweighted\n% 2 3 3\n1 2 \n2 3 \n",
           "0 1 {}\n1 2 {}\n",
           "0 1 # first, of two\n1 2 %second\n",
           "0,1 # first; of two\n1,2\n",
           "0, 1\n1 , 2\n",
           "Source,Target\n0,1\n1,2\nSource,Target\n",
           "i j\n0\t1\n1\t2\n",
           "sep=;\nNó A;Nó B;;\n1;2;;\n;;;\n2;3;;\n",
           "\"from\",\"to\"\n\"1\",\"2\"\n\"2\",\"3\"\n",
           "0.000000000000000000e+00 1.000000000000000000e+00\n1.0 2e+05\n",
           "007 8\n08 9\n",
           "%%MatrixMarket matrix coordinate pattern symmetric\n3 3 2\n2 1\n3 2\n",
           "ana bia\nbia caio\n",
           "origem;destino\nSilva, Ana;Souza, Bia\nSouza, Bia;Zé\n",
           "Belo Horizonte\tRio de Janeiro\nSão Paulo\tRio de Janeiro\n",
           "New York City,Room #4\nRoom #4,Room #5\n",
           "\"a, \"\"x\"\"\" \"b # c\"\n\"b # c\" d\n",
           "1 x\nx y\n",
           "0 1 1\n1 2 1.0\n",
           "0 1 {'weight': 1}\n1 2 {'weight': 1.0}\n",
           ",source,target\n0,5,6\n1,6,7\n",
           ",u,v\n0,5,6\n1,6,7\n",
           "(0, 0) (1, 0) {}\n(1, 0) (1, 1) {}\n",
           "(0,0) (1,0)\n(1,0) (1,1)\n",
           "Contacts in ward 3\n2024\n\nsource,target\na,b\nb,c\n",
           "Contacts, March;\nWard 3;\ni;j\n0;1\n1;2\n1;2\n",
           "Contacts\n0 1\n1 2\n",
           "Ana,Jo\u00e3o\nJoa\u0303o,Z\u00e9\n",
           "100000000000000000001 100000000000000000002\n100000000000000000002 3\n",
       }) {
    EXPECT_EQ(read(text), path_of_three) << text;
  }
}

TEST(EdgeList, IgnoresFurtherColumnsOnlyWhenTold) {
  for (const char* text : {
           "0 1 0.5\n1 2 7 1199145600\n",
           "0 1 0,5\n1 2 1,5\n",
           "a b 0,5\nb c 1,5\n",
           "0;1;0,5\n1;2;1,5\n",
           "0 1\n1 2 3\n",
           "a b {'weight': 1, 'kind': 'x'}\nb c {}\n",
           "one,other,strength\na,b,1\nb,c,2\n",
       }) {
    EXPECT_EQ(read(text, {.ignore_weights = true}), path_of_three) << text;
    EXPECT_NE(read(text).find("weights = \"ignore\""), std::string::npos) << text;
  }
  EXPECT_TRUE(read("from,to,cost\n1,2,3\n").starts_with("net:2: the column 'cost' holds '3'"));
}

TEST(EdgeList, NamesTheLineThatIsWrong) {
  const std::vector<std::pair<std::string, std::string>> refusals{
      {"# c\n0 1\n\n2\n", "net:4: '2' does not start with two ids"},
      {"0,1\n1 2\n", "net:2: '1 2' does not start with two ids"},
      {"0,1\n,2\n", "net:2: ',2' does not start with two ids"},
      {"0 1\n1 2\n2 3o\n", "net:3: '3o' is a name among"},
      {"0,1\n1,2\nNA,2\n", "net:3: 'NA' is a name among"},
      {"0 1\n1 2.5\n", "net:2: '2.5' is not a plain whole number"},
      {"0 1\n-1 2\n", "net:2: '-1' is not a plain whole number"},
      {"999;1.000\n", "net:1: '1.000' is not a plain whole number"},
      {"1,1.23457E+11\n", "net:1: '1.23457E+11' is not a plain whole number"},
      {"1,0;2,0\n", "net:1: '1,0' has a decimal comma"},
      {"1,5 2,5\n", "net:1: '1,5' has a decimal comma"},
      {"1\t2\n3\t1,000\n", "net:2: '1,000' has a decimal comma"},
      {"0,1\n#DIV/0!,2\n", "net:2: '#DIV/0!' is a spreadsheet's error"},
      {"a;b\nb;#N/A\n", "net:2: '#N/A' is a spreadsheet's error"},
      {"a,b\n\"b,c\n", "net:2: the quotes"},
      {"digraph G {\n0 -> 1;\n}\n", "net:1: this looks like Graphviz's DOT"},
      {"{\"nodes\": [],\n\"links\": []}\n", "net:1: this looks like JSON"},
      {"", "net: there are no links"},
      {"# nothing\nsource,target\n", "net: there are no links"},
  };
  for (const auto& [text, start] : refusals) {
    EXPECT_EQ(read(text).substr(0, start.size()), start) << text;
  }
}

TEST(EdgeList, AsksWhereTheFirstRowCouldBeAHeaderOrALink) {
  const std::string text = "who,whom\na,b\nb,c\n";
  EXPECT_TRUE(read(text).starts_with("net:1: 'who,whom' may be a header or a link"));
  EXPECT_EQ(read(text, {.header = Header::yes}), path_of_three);
  EXPECT_EQ(read(text, {.header = Header::no}), path_of_three + "|4|3");
  EXPECT_EQ(read("0,1\n0,1\n1,2\n", {.header = Header::yes}), path_of_three);
}

TEST(EdgeList, WarnsOfNamesThatMayBeMisread) {
  using Warnings = std::vector<std::string>;
  const auto warnings = [](const char* text) { return parse_edge_list(text, "net").warnings; };
  EXPECT_EQ(warnings("Ana,João\nAna,Bia\n"), Warnings{});
  EXPECT_EQ(warnings("Ana,João\nAna,joao\n"),
            Warnings{"'João' and 'joao' are two sites; if they are one, spell them alike"});
  EXPECT_TRUE(warnings("a,b\nb,#tag\n#tag,c\n").at(0).starts_with("a line that starts with"));
}

TEST(EdgeList, AHeaderThatTheJobPromisesIsTheRowAboveTheLinks) {
  for (const char* text : {"links\n0 1\n1 2\n", "My links\na,b\nb,c\n"}) {
    EXPECT_EQ(read(text, {.header = Header::yes}), path_of_three) << text;
  }
  const std::string doubtful = "links\nx,y\na,b\nb,c\n";
  EXPECT_EQ(read(doubtful, {.header = Header::yes}), path_of_three + "|4|3");
  EXPECT_TRUE(warnings_of(doubtful, {.header = Header::yes}).starts_with("'x,y' may be a header"));
  EXPECT_TRUE(read(doubtful).ends_with("start it with #, or set header = \"no\""));
  EXPECT_TRUE(warnings_of("a b\n1 2\nb c\nc d\n").starts_with("'a b' was taken as the header"));
}

TEST(EdgeList, FindsASiteByItsId) {
  EXPECT_EQ(parse_edge_list("10 30\n30 20\n", "net").ids.find("30"), 2U);
  EXPECT_EQ(parse_edge_list("10 30\n30 20\n", "net").ids.find("2"), std::nullopt);
  // Names that have no twin keep the order of their own bytes, on which the digest rests.
  const SiteIds ids = parse_edge_list("e\u0301 f\nf g\n", "net").ids;
  EXPECT_EQ(ids.find("\u00e9"), 0U);
  EXPECT_EQ(ids.find("g"), 2U);
}

TEST(EdgeList, DropsAndCountsRepeatsAndLoops) {
  const EdgeList list = parse_edge_list("1 2\n2 1\n1 2\n2 2\n2 3\n7 7\n", "net");
  EXPECT_EQ(rows_of(list), path_of_three + "|");
  EXPECT_EQ(list.repeats, 2U);
  EXPECT_EQ(list.loops, 2U);
}

TEST(EdgeList, AddsIsolatedSitesUpToN) {
  EXPECT_EQ(read("1 2\n2 3\n", {.sites = 5}), path_of_three + "||");
  EXPECT_TRUE(read("1 2\n2 3\n", {.sites = 2}).starts_with("N = 2 is fewer than the 3 sites"));
}

TEST(EdgeList, TheDigestIdentifiesTheGraph) {
  const std::string digest = parse_edge_list("0 1\n1 2\n", "net").digest;
  EXPECT_EQ(digest, "2bc800db3395f7cb");  // result files hold digests, so the rule must stay
  EXPECT_EQ(parse_edge_list("to,from\nc,b\na,b\nb,a\n", "other").digest, digest);
  EXPECT_NE(parse_edge_list("0 1\n0 2\n", "net").digest, digest);
  EXPECT_NE(parse_edge_list("0 1\n1 2\n", "net", {.sites = 4}).digest, digest);
}

TEST(EdgeList, ReadsAFileAsWindowsSavesIt) {
  std::string bytes = "\xff\xfe";
  for (const char c : std::string("de;para\r\nJo\xe3o;Ana\r\nJo\xe3o;Z\xe9\r\n")) bytes += {c, 0};
  const std::filesystem::path file = testing::TempDir() + "episweep-utf16-edges.csv";
  std::ofstream(file, std::ios::binary) << bytes;
  EXPECT_EQ(rows_of(read_edge_list(file)), path_of_three);

  std::filesystem::resize_file(file, max_edge_list_bytes + 1);
  EXPECT_THROW(read_edge_list(file), InputError);
  std::filesystem::remove(file);
}

TEST(EdgeList, RandomListsGiveTheirOwnGraph) {
  Stream stream({1, 0}, Purpose::network);
  for (int round = 0; round < 60; ++round) {
    // Ids with gaps, whose order as numbers and as names is that of the sites.
    const Site sites = 2 + stream.below(300);
    const std::string prefix = round % 2 == 0 ? "" : "n";
    const auto id = [&](Site site) { return prefix + std::to_string(100'000 + 37 * site); };
    const char separator = " \t,;"[stream.below(4)];
    std::vector<std::set<Site>> expected(sites);
    std::string text;
    for (Site line = 0; line < 3 * sites; ++line) {
      const Site a = sites - 1 - line % sites;
      const Site b = stream.below(sites);
      text += id(a) + separator + id(b) + '\n';
      if (a != b) expected[a].insert(b), expected[b].insert(a);
    }
    const auto graph = parse_edge_list(text, "net").graph;
    ASSERT_EQ(graph->sites(), sites);
    for (Site site = 0; site < sites; ++site) {
      const auto row = graph->targets().subspan(graph->offsets()[site], graph->degree(site));
      ASSERT_TRUE(std::equal(row.begin(), row.end(), expected[site].begin(), expected[site].end()));
    }
  }
}

TEST(EdgeList, LongListsWithHubsAndALateLargeIdGiveTheirOwnGraph) {
  Stream stream({2, 0}, Purpose::network);
  for (const Site sites : {1500, 9000}) {  // whose links take one and two more passes to sort
    for (const std::uint64_t last_id : {std::uint64_t{3} * sites, ~std::uint64_t{0}}) {
      const auto id = [&](Site site) {
        return site + 1 < sites ? std::uint64_t{3} * site : last_id;
      };
      std::vector<std::set<Site>> expected(sites);
      std::string text;
      for (Site b = 4; b < sites; ++b) {
        for (const Site a : {stream.below(4), stream.below(b)}) {
          text += fmt::format("{} {}\n", id(b), id(a));
          expected[a].insert(b), expected[b].insert(a);
        }
      }
      const EdgeList list = parse_edge_list(text, "net");
      ASSERT_EQ(list.graph->sites(), sites);
      for (Site site = 0; site < sites; ++site) {
        ASSERT_EQ(list.ids.id(site), std::to_string(id(site)));
        const Graph& graph = *list.graph;
        const auto row = graph.targets().subspan(graph.offsets()[site], graph.degree(site));
        ASSERT_TRUE(std::ranges::equal(row, expected[site]));
      }
    }
  }
}

}  // namespace
}  // namespace episweep::test
