#pragma once

#include "core/project/project.h"

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/vector.h>

// The module blockfit._core, which is private to the package. blockfit/_core.pyi describes it.

namespace blockfit::python {

namespace nb = nanobind;

/// Each copies the numbers.
[[nodiscard]] nb::object toArray(const std::vector<double>& values);
[[nodiscard]] std::vector<double> fromArray(nb::handle array);

/// `work` must not touch Python.
template <typename Work>
auto withoutGil(const Work& work) {
    const nb::gil_scoped_release released;
    return work();
}

/// The table of options.
void bindOptions(nb::module_& module);
/// The calls that search and fit.
void bindCalls(nb::module_& module);
/// Their outcome: a StartedProject of a single equation or a system, with no model missing.
void bindProject(nb::module_& module);

}  // namespace blockfit::python
