#include "app/library/access.h"

namespace blockfit::api {

Summary discover(const std::vector<Column>& table, const Options& options, const std::stop_token& stop) {
    // Unlike in a Table, a constant or an index counts as any other column here.
    return Project::discover(Access::tableOf(givenColumns(table)), options, {}, stop).summary();
}

Summary discoverInFile(const std::filesystem::path& file, const Options& options, const std::stop_token& stop) {
    return Project::discover(Table::read(file), options, {}, stop).summary();
}

}  // namespace blockfit::api
