#include "theory/stiff_solver.hpp"

#include <cvode/cvode.h>
#include <fmt/format.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

#include <climits>
#include <memory>
#include <optional>
#include <stdexcept>

namespace coevo {
namespace {

/// Owns a SUNDIALS handle.
template <class Handle, class Free>
auto own(Handle handle, Free free) {
  if (handle == nullptr) throw std::bad_alloc();
  return std::unique_ptr<std::remove_pointer_t<Handle>, Free>(handle, free);
}

void check(int status) {
  if (status < 0) throw std::runtime_error(fmt::format("CVODE could not be set up (status {})", status));
}

Eigen::Map<Eigen::VectorXd> view(N_Vector vector) { return {NV_DATA_S(vector), NV_LENGTH_S(vector)}; }

/// Some systems' SUNDIALS is compiled without optimization, and then these are a third of the time of a small model.
/// The solver's own vectors are clones, and inherit them.
void useEigensOperations(N_Vector vector) {
  vector->ops->nvlinearsum = [](double a, N_Vector x, double b, N_Vector y, N_Vector z) {
    view(z) = a * view(x) + b * view(y);
  };
  vector->ops->nvscale = [](double a, N_Vector x, N_Vector z) { view(z) = a * view(x); };
  vector->ops->nvconst = [](double a, N_Vector z) { view(z).setConstant(a); };
  vector->ops->nvabs = [](N_Vector x, N_Vector z) { view(z) = view(x).cwiseAbs(); };
  vector->ops->nvinv = [](N_Vector x, N_Vector z) { view(z) = view(x).cwiseInverse(); };
  vector->ops->nvwrmsnorm = [](N_Vector x, N_Vector weights) {
    return std::sqrt(view(x).cwiseProduct(view(weights)).squaredNorm() / static_cast<double>(NV_LENGTH_S(x)));
  };
}

struct Problem {
  const Derivative& derivative;
  std::string trouble;
};

/// An exception must not pass through CVODE. A positive status makes it try a shorter step.
int evaluate(double /*t*/, N_Vector values, N_Vector slopes, void* data) {
  auto& problem = *static_cast<Problem*>(data);
  try {
    view(slopes) = problem.derivative(view(values));
    return view(slopes).allFinite() ? 0 : 1;
  } catch (const std::exception& error) {
    problem.trouble = error.what();
    return 1;
  }
}

/// A context that prints nothing; failures are reported by status.
SUNContext makeContext() {
  SUNContext context = nullptr;
#if SUNDIALS_VERSION_MAJOR >= 7
  check(SUNContext_Create(SUN_COMM_NULL, &context));
  check(SUNContext_ClearErrHandlers(context));
  SUNLogger logger = nullptr;
  check(SUNContext_GetLogger(context, &logger));
  check(SUNLogger_SetWarningFilename(logger, "/dev/null"));
#else
  check(SUNContext_Create(nullptr, &context));
#endif
  return context;
}

/// Gives nothing once it has taken `mostSteps`.
std::optional<Eigen::MatrixXd> integrateBy(int method, long mostSteps, const Derivative& derivative,
                                           const Eigen::VectorXd& start, const std::vector<double>& times,
                                           double absoluteTolerance, double longestStep) {
  const auto size = static_cast<sunindextype>(start.size());
  const auto context = own(makeContext(), [](SUNContext handle) { SUNContext_Free(&handle); });
  const auto values = own(N_VNew_Serial(size, context.get()), N_VDestroy);
  useEigensOperations(values.get());
  const auto matrix = own(SUNDenseMatrix(size, size, context.get()), SUNMatDestroy);
  const auto linear = own(SUNLinSol_Dense(values.get(), matrix.get(), context.get()), SUNLinSolFree);
  const auto solver = own(CVodeCreate(method, context.get()), [](void* handle) { CVodeFree(&handle); });

  Problem problem{derivative, {}};
  view(values.get()) = start;
  check(CVodeInit(solver.get(), evaluate, 0, values.get()));
  check(CVodeSetUserData(solver.get(), &problem));
  check(CVodeSStolerances(solver.get(), 1e-10, absoluteTolerance));
  check(CVodeSetLinearSolver(solver.get(), linear.get(), matrix.get()));
  check(CVodeSetMaxNumSteps(solver.get(), std::min(mostSteps, 1'000'000L)));
  check(CVodeSetMaxStep(solver.get(), longestStep));
  check(CVodeSetMaxErrTestFails(solver.get(), 50));
  check(CVodeSetMaxConvFails(solver.get(), 50));
#if SUNDIALS_VERSION_MAJOR < 7
  check(CVodeSetErrFile(solver.get(), nullptr));
#endif

  Eigen::MatrixXd solution(start.size(), times.size());
  for (Eigen::Index i = 0; i < solution.cols(); ++i) {
    double reached = 0;
    problem.trouble.clear();
    const int status = times[i] > 0 ? CVode(solver.get(), times[i], values.get(), &reached, CV_NORMAL) : 0;
    long steps = 0;
    CVodeGetNumSteps(solver.get(), &steps);
    if (steps >= mostSteps || (status < 0 && method == CV_ADAMS)) return std::nullopt;
    if (status < 0) {
      const auto name = own(CVodeGetReturnFlagName(status), [](char* text) { std::free(text); });
      throw std::runtime_error(fmt::format("the solver stopped at t = {:.6g}: {}", reached,
                                           problem.trouble.empty() ? name.get() : problem.trouble));
    }
    solution.col(i) = view(values.get());
  }
  return solution;
}

}  // namespace

Eigen::MatrixXd integrate(const Derivative& derivative, const Eigen::VectorXd& start, const std::vector<double>& times,
                          double absoluteTolerance, bool isTimeCourse, double longestStep) {
  constexpr long mostStepsOfAdams = 500;
  if (isTimeCourse) {
    if (auto solution =
            integrateBy(CV_ADAMS, mostStepsOfAdams, derivative, start, times, absoluteTolerance, longestStep))
      return *solution;
  }
  // A time course is as long as the user asks. A search for a steady state is repeated often, and must not seem to
  // hang.
  const long mostSteps = isTimeCourse ? LONG_MAX : 200'000;
  auto solution = integrateBy(CV_BDF, mostSteps, derivative, start, times, absoluteTolerance, longestStep);
  if (!solution) {
    throw std::runtime_error(
        fmt::format("the solver needs over {} steps for a time of {:.3g}", mostSteps, times.back()));
  }
  return *solution;
}

}  // namespace coevo
