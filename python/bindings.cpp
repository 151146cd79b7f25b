// coevo._core: the command line's parser and the library's functions, with nothing of its own but conversions.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/shared_ptr.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include <algorithm>
#include <chrono>
#include <cstring>

#include "plan/option.hpp"
#include "program.hpp"
#include "storage/packed_result.hpp"

namespace nb = nanobind;

namespace coevo::python {
namespace {

using Texts = std::vector<std::string>;
using Links = nb::ndarray<const std::uint32_t, nb::shape<-1, 2>, nb::c_contig, nb::device::cpu>;

/// A message may quote a path that is not UTF-8.
nb::object toText(const std::string& text) {
  return nb::steal(PyUnicode_DecodeUTF8(text.data(), std::ssize(text), "replace"));
}

template <class Number>
bool allAre(const Table& table, std::size_t column) {
  return std::ranges::all_of(table.rows, [&](const auto& row) { return std::holds_alternative<Number>(row[column]); });
}

template <class Number>
nb::bytes packed(const Table& table, std::size_t column) {
  std::vector<Number> numbers;
  numbers.reserve(table.rows.size());
  for (const auto& row : table.rows) numbers.push_back(std::get<Number>(row[column]));
  return nb::bytes(numbers.data(), numbers.size() * sizeof(Number));
}

/// For each: its name, NumPy's code for its type, and its bytes; or "O" and a list.
nb::list columnsOf(const Table& table) {
  nb::list columns;
  for (std::size_t i = 0; i < table.columns.size(); ++i) {
    if (allAre<double>(table, i)) {
      columns.append(nb::make_tuple(table.columns[i], "f8", packed<double>(table, i)));
    } else if (allAre<std::uint64_t>(table, i)) {
      columns.append(nb::make_tuple(table.columns[i], "u8", packed<std::uint64_t>(table, i)));
    } else {
      nb::list cells;
      for (const auto& row : table.rows) std::visit([&](const auto& cell) { cells.append(cell); }, row[i]);
      columns.append(nb::make_tuple(table.columns[i], "O", cells));
    }
  }
  return columns;
}

/// Calls back into Python from work that runs without the GIL. An exception there, such as that of Ctrl-C, is kept and
/// interrupts the work, so that what is finished can be saved.
class Callbacks {
 public:
  Callbacks(nb::callable note, nb::callable progress) : note_(std::move(note)), progress_(std::move(progress)) {}

  Observer observer() {
    return {[this](const std::string& text) { guarded([&] { note_(toText(text)); }); },
            [this](double share) { guarded([&] { progress_(share); }); }, [this] { return isInterrupted(); }};
  }

  nb::object error() const { return error_; }

 private:
  using Clock = std::chrono::steady_clock;

  void guarded(const std::function<void()>& call) {
    const nb::gil_scoped_acquire lock;
    try {
      if (!failed_) call();
    } catch (const nb::python_error& error) {
      error_ = nb::borrow(error.value());
      failed_ = true;
    }
  }

  /// Seldom, since another thread may hold the GIL for milliseconds.
  bool isInterrupted() {
    if (Clock::now() - checked_ < std::chrono::milliseconds(50)) return failed_;
    guarded([] {
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
    });
    checked_ = Clock::now();
    return failed_;
  }

  nb::callable note_, progress_;
  nb::object error_ = nb::none();
  bool failed_ = false;
  Clock::time_point checked_ = Clock::now();
};

/// The tables of solve and count come as `ensemble`.
Result perform(const std::string& command, const Options& options, const Observer& observer) {
  if (command == "run") return run(options, observer);
  if (command == "sweep") return sweep(options, observer);
  if (command == "branch") return branch(options, observer);
  Result result;
  result.ensemble = command == "solve" ? solve(options, observer) : count(options, observer);
  return result;
}

/// Gives the result, and the exception that Python is to raise with it, or None.
nb::tuple call(const std::vector<nb::bytes>& words, const std::string& modelText, const std::shared_ptr<Graph>& graph,
               const std::map<std::string, std::string>& stateOf, nb::callable note, nb::callable progress) {
  Texts arguments;
  for (const nb::bytes& word : words) arguments.emplace_back(word.c_str(), word.size());
  Callbacks callbacks(std::move(note), std::move(progress));
  Result result;
  std::string unsaved;
  {
    const nb::gil_scoped_release unlocked;
    const Observer observer = callbacks.observer();
    Options options = app::parseOptions(arguments, modelText, observer);
    options.graph = graph;
    if (!stateOf.empty()) options.stateOf = stateOf;
    try {
      result = perform(arguments[0], options, observer);
    } catch (Interrupted& interrupted) {
      result = std::move(interrupted.result);
    } catch (SaveError& error) {
      result = std::move(error.result);
      unsaved = error.what();
    }
  }
  return nb::make_tuple(std::move(result),
                        unsaved.empty() ? callbacks.error() : nb::handle(PyExc_OSError)(toText(unsaved)));
}

/// In the order of the alternatives of Member.
constexpr std::array<const char*, std::variant_size_v<Member>> kindNames = {
    "switch", "whole", "real", "seed", "text", "path", "texts", "wholes", "reals", "values", "states"};

/// For each option that has a flag: its name, keyword and flag, the kind of its value, whether the flag is repeated,
/// and the subcommands that take it.
nb::list flaggedOptions() {
  nb::list rows;
  for (const Option* option : optionsIn(Form::Flag)) {
    if (!option->flag().starts_with("--")) continue;
    Texts commands;
    for (const Command command : option->takenBy) commands.push_back(nameOf(command));
    rows.append(nb::make_tuple(std::string(option->name), option->keyword(), option->flag(),
                               kindNames.at(option->member.index()), option->isRepeated, commands));
  }
  return rows;
}

void bindGraph(nb::module_& module) {
  nb::class_<Graph>(module, "Graph")
      .def("__init__",
           [](Graph* graph, Texts labels, const Links& links, Texts states) {
             new (graph) Graph{std::move(labels), {links.shape(0), {0, 0}}, std::move(states)};
             if (links.size() > 0) std::memcpy(graph->links.data(), links.data(), links.nbytes());
           })
      .def_ro("labels", &Graph::labels)
      .def_ro("states", &Graph::states)
      .def_rw("weights", &Graph::weights)
      .def_rw("kinds", &Graph::kinds)
      .def_rw("attributes", &Graph::attributes)
      .def_prop_ro("links", [](const Graph& graph) {
        return nb::bytes(graph.links.data(), graph.links.size() * sizeof graph.links[0]);
      });
}

void bindResult(nb::module_& module) {
  nb::class_<Result>(module, "Result")
      .def("__getstate__",
           [](const Result& result) {
             const std::string bytes = packResult(result);
             return nb::bytes(bytes.data(), bytes.size());
           })
      .def("__setstate__",
           [](Result& result, const nb::bytes& bytes) {
             new (&result) Result(unpackResult({bytes.c_str(), bytes.size()}));
           })
      .def_ro("record", &Result::record)
      .def_prop_ro("summary", [](const Result& result) { return toText(result.summary); })
      .def_ro("networks", &Result::networks)
      .def("table",
           [](const Result& result, const std::string& name) { return columnsOf(result.*tablesByName().at(name)); })
      .def("score",
           [](const Result& result, const Texts& closures) { return columnsOf(scoreResult(result, closures)); })
      .def("save", [](const Result& result, const std::filesystem::path& folder, bool force) {
        Texts notes;
        const nb::gil_scoped_release unlocked;
        save(result, folder, force, {[&](const std::string& note) { notes.push_back(note); }, {}});
        return notes;
      });
}

}  // namespace
}  // namespace coevo::python

NB_MODULE(_core, module) {  // NOLINT(performance-unnecessary-value-param)
  using namespace coevo;
  nb::register_exception_translator([](const std::exception_ptr& thrown, void* /*payload*/) {
    try {
      std::rethrow_exception(thrown);
    } catch (const InputError& error) {
      PyErr_SetObject(PyExc_ValueError, python::toText(error.what()).ptr());
    }
  });
  python::bindGraph(module);
  python::bindResult(module);
  module.def("call", python::call, nb::arg(), nb::arg(), nb::arg().none(), nb::arg(), nb::arg(), nb::arg());
  module.def("load", load, nb::call_guard<nb::gil_scoped_release>());
  module.def("main", [](const std::vector<nb::bytes>& words) {
    python::Texts arguments;
    for (const nb::bytes& word : words) arguments.emplace_back(word.c_str(), word.size());
    return app::runProgram(arguments);
  });
  module.def("options", python::flaggedOptions);
  module.def("version", version);
}
