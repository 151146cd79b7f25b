#include <cstdlib>

#include "report/gnuplot.hpp"
#include "report/paper.hpp"
#include "report/plot_axis.hpp"
#include "report/ranking.hpp"
#include "storage/study_file.hpp"
#include "support/program.hpp"
#include "support/shipped.hpp"

namespace coevo::test {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::Not;

TEST_F(Program, TheReportHoldsItsFiguresAndNeedsNoNetwork) {
  const std::string table = coevo(small + toFolder).out;
  const std::string page = saved("report.html");
  for (const char* part : {"<svg", "Which closure is right", "coevo run sis --set p=1,r=1,w=0.1 "})
    EXPECT_THAT(page, HasSubstr(part));
  for (const char* part : {"<script", "src=", "href=\"http", "url(http", "@import"})
    EXPECT_THAT(page, Not(HasSubstr(part)));
  EXPECT_THAT(saved("figures/06-errors-ISI.svg"), HasSubstr("asymptotic-steps"));
  EXPECT_THAT(saved("figures/02-count-I.csv"), testing::StartsWith("curve,t,I,se,marked\nsimulation,0,180,0,0\n"));

  const std::size_t command = page.find("coevo run sis ") + 6;
  EXPECT_EQ(coevo(page.substr(command, page.find('<', command) - command)).out, table);
}

TEST_F(Program, WithoutGnuplotTheDataIsWrittenAndReportDrawsItLater) {
  const char* found = std::getenv("PATH");
  const std::string path = found != nullptr ? found : "";
  setenv("PATH", folder.path("nothing").c_str(), 1);
  const Ending ending = coevo(small + toFolder);
  setenv("PATH", path.c_str(), 1);
  EXPECT_EQ(ending.status, 0);
  EXPECT_THAT(ending.err, HasSubstr("install gnuplot-nox"));
  EXPECT_THAT(saved("report.html"), HasSubstr("install gnuplot-nox"));
  const std::string data = saved("figures/01-count-S.csv");
  EXPECT_FALSE(fs::exists(folder.path("out/figures/01-count-S.svg")));

  EXPECT_EQ(coevo("report " + folder.path("out")).status, 0);
  EXPECT_THAT(saved("report.html"), HasSubstr("<svg"));
  EXPECT_EQ(saved("figures/01-count-S.csv"), data);
}

TEST_F(Program, AReportReplacesOnlyItsOwnFiles) {
  fs::create_directories(folder.path("out/figures"));
  folder.write("out/figures/mine.svg", "mine");
  folder.write("out/report.html", "mine");
  EXPECT_THAT(coevo(small + toFolder).err, HasSubstr("is not coevo's"));
  EXPECT_EQ(coevo("report " + folder.path("out")).status, 2);
  EXPECT_EQ(saved("report.html"), "mine");

  coevo(small + toFolder + " --force");
  coevo("run recruitment --nodes 100 --t-end 0.1 --force" + toFolder);
  EXPECT_FALSE(fs::exists(folder.path("out/figures/01-count-S.svg")));
  EXPECT_EQ(saved("figures/mine.svg"), "mine");
}

TEST_F(Program, ADamagedTableIsNamed) {
  coevo(small + toFolder);
  folder.write("out/closures.csv", saved("closures.csv") + "1,homogeneous,ISI,1,x,1,1,1,1,1\n");
  expectRefusals({{"report " + folder.path("out"), "closures.csv:22: 'x' is not a number"}});
}

TEST(Report, KeepsUsersNamesAsText) {
  const Folder folder;
  const std::string name = "<b>'`touch hit`$(x)&\"";
  Options options =
      optionsFor(folder.write(name + ".toml", "# </pre><script>\n" + loadModel("sis").text), {}, {}, 0, 0, 1, 2);
  options.nodes = options.links = std::nullopt;
  options.network = folder.write("<i>.txt", "a b\n");
  options.out = folder.path("it's `out`");
  run(options);
  const std::string page = readFile(options.out / "report.html", "");
  for (const char* part : {"<b>", "<i>", "<script"}) EXPECT_THAT(page, Not(HasSubstr(part)));
  EXPECT_THAT(page, HasSubstr("<h1>&#60;b&#62;&#39;`touch hit`"));
}

TEST(Figure, KeepsLabelsAsTextInItsScript) {
  const Folder folder;
  const std::string label = "a_b'; `touch hit` <i>\n!touch hit";
  const Figure figure{
      "f", "", "", label, label, label, false, false, {{label, Curve::Kind::Line, 1, {{0, 1}, {1, 2}}}}};
  folder.write("f.gp", plotScript(figure));
  folder.write("f.csv", figureData(figure));
  ASSERT_TRUE(runGnuplot(folder.path(""), {"f.gp"}));
  EXPECT_FALSE(fs::exists(folder.path("hit")));
  EXPECT_THAT(readFile(folder.path("f.svg"), ""),
              testing::AllOf(HasSubstr("a_b'; `touch hit` &lt;i>"), Not(HasSubstr("<i>"))));
}

TEST(Figure, IsDrawnWhateverItsValues) {
  const Folder folder;
  const double none = std::nan("");
  for (const std::vector<Curve::Value>& values :
       std::vector<std::vector<Curve::Value>>{{},
                                              {{1, 0}},
                                              {{0, 5, none, true}},
                                              {{1, none}, {2, none}},
                                              {{1, 0}, {100, 0}},
                                              {{1e-100, 1e19}, {1e100, 1e-12, 1}},
                                              {{1, HUGE_VAL}, {2, -1}}}) {
    for (const bool log : {false, true}) {
      Figure figure{"f", "", "", "", "x", "y", log, log, {}};
      for (const auto kind : {Curve::Kind::Points, Curve::Kind::Line, Curve::Kind::JoinedPoints})
        figure.curves.push_back({"c", kind, 7, values});
      folder.write("f.gp", plotScript(figure));
      folder.write("f.csv", figureData(figure));
      ASSERT_TRUE(runGnuplot(folder.path(""), {"f.gp"}));
      EXPECT_THAT(readFile(folder.path("f.svg"), ""), HasSubstr("</svg>"));
    }
  }
}

TEST(PlotAxis, HoldsItsValuesWithFewTicks) {
  const PlotAxis linear({89400, 89400}, false, false);
  EXPECT_TRUE(linear.low < 89400 && linear.high > 89400);
  EXPECT_LE((linear.high - linear.low) / linear.step, 6);
  const PlotAxis errors({0, 0.002, 0.3}, true, true);
  EXPECT_DOUBLE_EQ(errors.low, 1e-3);
  EXPECT_DOUBLE_EQ(errors.high, 1);
  EXPECT_FALSE(PlotAxis({0, 1, 100}, true, false).log);
}

TEST(Ranking, PutsTheLeastMedianErrorFirst) {
  Result result = run(optionsFor("sis", {}, {}, 20, 40, 1, 1));
  result.closures.rows.clear();
  for (const auto& [closure, errors] :
       {std::pair("homogeneous", std::array{0.01, 0.3, 0.4}), {"asymptotic", {0.9, 0.1, 0.2}}}) {
    for (const double error : errors) {
      result.closures.rows.push_back({0.0, closure, "ISI", 1.0, 1.0, error, 0.0, 1.0, error, 0.0});
    }
  }
  EXPECT_THAT(csv(rankClosures(StoredResult(result, ""))),
              testing::EndsWith("ISI,1,asymptotic,20.00%,90.00%,3\nISI,2,homogeneous,30.00%,40.00%,3\n"));
}

TEST(Paper, EveryPanelHasValuesFromItsStudy) {
  const Folder folder;
  for (const ShippedFile& file : shippedFiles("studies")) {
    Options study = parseStudy(file.text, "study.toml");
    EXPECT_EQ(study.nodes, 100'000);
    study.nodes = 200;
    study.runs = 1;
    study.tEnd = 0.2;
    study.dt = 0.05;
    study.tMax.reset();
    study.backend = "cpu";
    study.out = folder.path(std::string(file.name));
    study.vary.empty() ? run(study) : sweep(study);
  }
  report(folder.path(""));
  const std::vector<PaperPanel> panels = paperPanels();
  EXPECT_EQ(panels.size(), 4 + 8 + 2 + 6 + 6 + 2);
  for (const PaperPanel& one : panels) {
    const std::string data = readFile(folder.path("figures/" + one.panel.name + ".csv"), "");
    EXPECT_GT(split(data, '\n').size(), 10) << one.panel.name;
    EXPECT_THAT(readFile(folder.path("figures/" + one.panel.name + ".svg"), ""), Not(HasSubstr("no value")))
        << one.panel.name;
  }
}

TEST_F(Program, ReproduceDrawsTheFiguresAskedFor) {
  const Ending ending = coevo("reproduce 4 --quick" + toFolder);
  EXPECT_THAT(ending.out, testing::StartsWith("figure,panel,curve,median_error,largest_error,points\n4,a,"));
  EXPECT_THAT(saved("figures/fig4b.svg"), HasSubstr("RSR / S"));
  expectRefusals({{"reproduce 9 4 --quick" + toFolder, "--force"}});
}

}  // namespace
}  // namespace coevo::test
