#include "app/python/binding.h"
#include "core/workbench/option_table.h"

namespace blockfit::python {
namespace {

/// The options that have a keyword in BlockFitDynamics, or else in BlockFitRegressor.
std::vector<Option> keywordOptions(bool ofDynamics) {
    const int calls = ofDynamics ? DynamicsCall : SearchCall | FitCall;
    std::vector<Option> options;
    for (const OptionSection& section : optionSections())
        for (const Option& option : section.options)
            if ((option.calls & calls) != 0 && option.keyword != "") options.push_back(option);
    return options;
}

}  // namespace

void bindOptions(nb::module_& module) {
    nb::class_<Option>(module, "Option")
        .def_ro("name", &Option::name)
        .def_ro("help", &Option::help)
        .def_prop_ro("keyword", [](const Option& option) { return option.nameIn(FrontEnd::Python); })
        .def_prop_ro("default_number", &Option::defaultNumber)
        .def_prop_ro("is_flag", [](const Option& option) { return option.value.kind == ValueKind::Flag; })
        .def_prop_ro("is_count", [](const Option& option) { return option.value.kind == ValueKind::Count; })
        .def_prop_ro("is_range", [](const Option& option) { return option.value.kind == ValueKind::Range; })
        .def_prop_ro("is_subset", [](const Option& option) { return option.value.kind == ValueKind::Subset; })
        .def_prop_ro("repeats", [](const Option& option) { return option.value.occurs == Occurs::Repeatedly; })
        .def_prop_ro("per_name", [](const Option& option) { return option.value.occurs == Occurs::PerName; })
        .def_prop_ro("tunes_search", [](const Option& option) { return option.field.values != nullptr; });
    module.def("options", keywordOptions, nb::arg("dynamics"));
}

}  // namespace blockfit::python
