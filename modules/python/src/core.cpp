// ldgbm._core: the solver as it is. The Python files beside it check arguments and run the loops.
#include <pybind11/numpy.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <pybind11/stl/filesystem.h>

#include <mutex>
#include <sstream>

#include "ldgbm/linalg/dense.hpp"
#include "ldgbm/solver/front_end.hpp"
#include "ldgbm/version.h"

namespace ldgbm::python {
namespace {

namespace py = pybind11;
using namespace py::literals;
using Array = py::array_t<double, py::array::c_style | py::array::forcecast>;
using Path = std::filesystem::path;
using solver::FrontEnd;

std::span<const double> span_of(const Array& array) {
  return {array.data(), static_cast<std::size_t>(array.size())};
}

Array array_of(std::span<const double> numbers) {
  return Array(static_cast<py::ssize_t>(numbers.size()), numbers.data());
}

Options options_of(const py::dict& given) {
  const auto vector = [&](const char* name) { return linalg::copy_of(span_of(given[name].cast<Array>())); };
  return {.method = method_from_string(given["method"].cast<std::string>()),
          .max_evaluations = given["max_evaluations"].cast<std::uint64_t>(),
          .target_value = given["target_value"].cast<std::optional<double>>(),
          .tolerance = given["tolerance"].cast<double>(),
          .seed = given["seed"].cast<std::uint64_t>(),
          .lower = vector("lower"),
          .upper = vector("upper"),
          .scale = vector("scale"),
          .noise = given["noise"].cast<double>(),
          .line_points = given["line_points"].cast<std::size_t>(),
          .subgradients = given["subgradients"].cast<bool>(),
          .checkpoint = given["checkpoint"].cast<std::optional<Path>>().value_or(Path()),
          .outputs = {loss_from_string(given["loss"].cast<std::string>()), given["terms"].cast<std::size_t>(),
                      given["inequalities"].cast<std::size_t>(), given["equalities"].cast<std::size_t>()},
          .feasibility = given["feasibility"].cast<double>()};
}

py::dict dict_of(const Result& result) {
  return py::dict("x"_a = array_of(result.x), "fun"_a = result.value, "status"_a = to_string(result.status),
                  "message"_a = result.message, "nfev"_a = result.evaluations, "nit"_a = result.iterations,
                  "failed_evaluations"_a = result.failed_evaluations, "outputs"_a = array_of(result.outputs),
                  "violation"_a = result.violation, "multipliers"_a = array_of(result.multipliers),
                  "stationarity"_a = result.stationarity, "radius"_a = result.radius);
}

/// A solver that works without the GIL, for one thread at a time.
class Core {
 public:
  explicit Core(Solver solver) : solver_(std::move(solver)) {}

  template <class Make>
  static std::unique_ptr<Core> make(const Make& make_solver) {
    const py::gil_scoped_release released;
    return std::make_unique<Core>(make_solver());
  }

  /// `work` must touch no Python object.
  template <class Work>
  auto with(const Work& work) {
    const py::gil_scoped_release released;
    const std::scoped_lock guard(mutex_);
    return work(solver_);
  }

 private:
  Solver solver_;
  std::mutex mutex_;
};

template <class Returned, class... Arguments>
auto method(Returned (Solver::*member)(Arguments...)) {
  return [member](Core& core, Arguments... arguments) {
    return core.with([&](Solver& solver) { return (solver.*member)(arguments...); });
  };
}

py::tuple ask(Core& core, std::size_t limit) {
  auto batch = std::make_unique<Batch>(core.with([&](Solver& solver) { return solver.ask_batch(limit); }));
  const py::capsule owner(batch.get(), [](void* held) { delete static_cast<Batch*>(held); });
  const Batch& held = *batch.release();
  return py::make_tuple(held.ids, Array(held.x.shape(), held.x.data(), owner));
}

/// Returns whether this ended an iteration.
bool tell(Core& core, std::uint64_t id, const Array& told, const std::optional<Array>& subgradient) {
  const std::span<const double> numbers = span_of(told);
  const std::span<const double> slopes = subgradient ? span_of(*subgradient) : std::span<const double>();
  if (subgradient && numbers.size() != 1)
    throw std::invalid_argument("a subgradient goes with one value, not with outputs");
  return core.with([&](Solver& solver) {
    const std::uint64_t before = solver.progress().iterations;
    if (numbers.size() == 1)
      solver.tell(id, numbers.front(), slopes);
    else
      solver.tell(id, numbers);
    return solver.progress().iterations != before;
  });
}

void declare_errors(py::module_& module) {
  static const py::handle error =
      py::exception<CheckpointError>(module, "CheckpointError", PyExc_OSError).release();
  static const py::handle busy = py::exception<CheckpointBusy>(module, "CheckpointBusy", error).release();
  // NOLINTNEXTLINE(performance-unnecessary-value-param): the signature is pybind11's
  py::register_local_exception_translator([](std::exception_ptr thrown) {
    // A message may hold a path, which need not be UTF-8.
    const auto raise = [](py::handle type, const std::exception& cause) {
      PyErr_SetObject(type.ptr(),
                      py::reinterpret_steal<py::object>(PyUnicode_DecodeFSDefault(cause.what())).ptr());
    };
    try {
      std::rethrow_exception(std::move(thrown));
    } catch (const CheckpointBusy& cause) {
      raise(busy, cause);
    } catch (const CheckpointError& cause) {
      raise(error, cause);
    } catch (const std::invalid_argument& cause) {
      raise(PyExc_ValueError, cause);
    }
  });
}

void declare_storage(py::class_<Core>& core) {
  core.def_static("load", [](const Path& path) { return Core::make([&] { return Solver::load(path); }); })
      .def_static("resume", [](const Path& path) { return Core::make([&] { return Solver::resume(path); }); })
      .def_static("from_bytes",
                  [](const std::string& bytes) {
                    std::istringstream stream(bytes);
                    return Core::make([&] { return Solver::load(stream); });
                  })
      .def("to_bytes",
           [](Core& self) {
             std::ostringstream stream;
             self.with([&](Solver& solver) { solver.save(stream); });
             return py::bytes(stream.str());
           })
      .def("save",
           [](Core& self, const Path& path) { self.with([&](Solver& solver) { solver.save(path); }); })
      .def("close", [](Core& self) { self.with([](Solver& solver) { FrontEnd(solver).stop_recording(); }); });
}

void declare_state(py::class_<Core>& core) {
  core.def("result", [](Core& self) { return dict_of(self.with(std::mem_fn(&Solver::result))); })
      .def("status", [](Core& self) { return to_string(self.with(std::mem_fn(&Solver::status))); })
      .def("outstanding", [](Core& self) { return self.with(std::mem_fn(&Solver::outstanding)); })
      .def("evaluations", [](Core& self) { return self.with(std::mem_fn(&Solver::progress)).evaluations; })
      .def("dimension",
           [](Core& self) {
             return self.with([](Solver& solver) { return FrontEnd(solver).start().size(); });
           })
      .def("outputs",
           [](Core& self) {
             const Outputs shape = self.with([](Solver& solver) { return solver.options().outputs; });
             return py::make_tuple(to_string(shape.loss), shape.terms, shape.inequalities, shape.equalities);
           })
      .def("set_outputs",
           [](Core& self, std::size_t terms, std::size_t inequalities, std::size_t equalities) {
             self.with([&](Solver& solver) {
               FrontEnd(solver).set_outputs({solver.options().outputs.loss, terms, inequalities, equalities});
             });
           });
}

void declare(py::module_& module) {
  module.attr("version") = LDGBM_VERSION;
  declare_errors(module);
  py::class_<Core> core(module, "Core", py::module_local());
  core.def(py::init([](const Array& x0, const py::dict& given) {
        const Start start(span_of(x0));
        const Options options = options_of(given);
        return Core::make([&] { return Solver(start, options); });
      }))
      .def("ask", ask)
      .def("tell", tell)
      .def("ask_again", method(&Solver::ask_again))
      .def("give_back", method(&Solver::give_back))
      .def("cancel", method(&Solver::cancel))
      .def("set_max_evaluations", method(&Solver::set_max_evaluations))
      .def("set_target_value", method(&Solver::set_target_value))
      .def("set_tolerance", method(&Solver::set_tolerance));
  declare_state(core);
  declare_storage(core);
}

}  // namespace
}  // namespace ldgbm::python

PYBIND11_MODULE(_core, module) { ldgbm::python::declare(module); }
