#include "app/python/binding.h"
#include "core/base/atomic_file.h"
#include "core/base/code_points.h"
#include "core/table/dates.h"
#include "core/table/error_bars.h"
#include "core/units/unit.h"
#include "core/units/unit_database.h"
#include "core/workbench/given_table.h"
#include "core/workbench/note_text.h"

namespace blockfit::python {
namespace {

using AskedUnits = std::vector<std::pair<std::string, std::string>>;

/// Only a duration comes with a unit. Its numbers must follow any other that it is given, or that its name states.
void convertDurations(Table& table, const AskedUnits& asked) {
    const auto convert = [](Column& column, const std::string& unit) {
        if (column.unit.empty()) return true;
        if (!convertValues(column.values, column.unit, unit)) return false;
        column.unit = unit;
        return true;
    };
    for (Column& column : table.columns) convert(column, unitInName(column.name));
    for (const auto& [name, unit] : asked)
        if (!convert(table.columns[table.findColumn(name)], unit))
            throw InputError(inQuotes(name) + " holds durations, and " + inQuotes(unit) + " is no unit of time.");
}

bool isKnownZone(const std::string& zone) {
    try {
        return elapsedTimeAt("2000-01-01 00:00", {.zone = zone}).has_value();
    } catch (const InputError&) {
        return false;
    }
}

/// Each column is its name, its unit, and an array of numbers or a list of texts. `zone` is as in ReadOptions.
Table tableOfColumns(const nb::list& columns, const AskedUnits& units, const std::string& zone) {
    std::vector<Column> given;
    for (const nb::handle column : columns) {
        Column& made = given.emplace_back(Column{nb::cast<std::string>(column[0]), nb::cast<std::string>(column[1])});
        const nb::object cells = column[2];
        if (nb::isinstance<nb::list>(cells))
            made.texts = nb::cast<std::vector<std::string>>(cells);
        else
            made.values = fromArray(cells);
    }
    return withoutGil([&] {
        Table table = givenTable(std::move(given));
        table.used.timeZone = zone;
        convertDurations(table, units);
        return withKindsTold(std::move(table));
    });
}

void bindTable(nb::module_& module) {
    nb::class_<Table>(module, "Table")
        .def("kinds",
             [](const Table& table) {
                 std::vector<std::string_view> kinds;
                 kinds.reserve(table.columns.size());
                 for (const Column& column : table.columns) kinds.push_back(kindName(column.kind));
                 return kinds;
             })
        .def("measured", measuredColumns)
        .def("units", [](const Table& table) {
            std::vector<std::string> units;
            units.reserve(table.columns.size());
            for (const Column& column : table.columns) units.push_back(column.unit);
            return units;
        });
    module.def("table", tableOfColumns);
    module.def("is_known_zone", isKnownZone);
}

void translateErrors(const std::exception_ptr& thrown, void* /*payload*/) {
    try {
        std::rethrow_exception(thrown);
    } catch (const InputError& error) {
        PyErr_SetString(PyExc_ValueError, textFor(error, FrontEnd::Python).c_str());
    } catch (const WriteError& error) {
        PyErr_SetString(PyExc_OSError, error.what());
    }
}

}  // namespace

nb::object toArray(const std::vector<double>& values) {
    auto copy = std::make_unique<std::vector<double>>(values);
    const nb::capsule owner(copy.get(), [](void* held) noexcept { delete static_cast<std::vector<double>*>(held); });
    return nb::cast(nb::ndarray<nb::numpy, double>(copy.release()->data(), {values.size()}, owner));
}

std::vector<double> fromArray(nb::handle array) {
    const auto numbers = nb::cast<nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>>(array);
    return {numbers.data(), numbers.data() + numbers.size()};
}

NB_MODULE(_core, module) {  // NOLINT: the macro's names and copies are nanobind's
    nb::register_exception_translator(translateErrors);
    module.attr("version") = BLOCKFIT_VERSION;
    module.def("use_unit_database", useUnitDatabase);
    bindTable(module);
    bindProject(module);
    bindOptions(module);
    bindCalls(module);
}

}  // namespace blockfit::python
