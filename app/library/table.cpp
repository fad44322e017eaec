#include "app/library/access.h"
#include "core/base/atomic_file.h"
#include "core/table/table_reader.h"
#include "core/workbench/given_table.h"

namespace blockfit::api {
namespace {

blockfit::Table givenColumns(const std::vector<Column>& numbers, const std::vector<TextColumn>& texts) {
    std::vector<blockfit::Column> columns;
    columns.reserve(numbers.size() + texts.size());
    for (const Column& column : numbers) columns.push_back({.name = column.name, .values = column.values});
    for (const TextColumn& column : texts) columns.push_back({.name = column.name, .texts = column.cells});
    return withPublicErrors([&] { return withKindsTold(givenTable(std::move(columns))); });
}

}  // namespace

Table Access::tableOf(blockfit::Table table, std::string source) {
    Table made;
    made.m_contents = std::make_shared<const Table::Contents>(Table::Contents{std::move(table), std::move(source)});
    return made;
}

Table::Table(const std::vector<Column>& numbers, const std::vector<TextColumn>& texts)
    : Table(Access::tableOf(givenColumns(numbers, texts), "a program")) {}

Table Table::read(const std::filesystem::path& file) {
    return withPublicErrors([&] { return Access::tableOf(readTableFile(file), pathText(file.filename())); });
}

}  // namespace blockfit::api
